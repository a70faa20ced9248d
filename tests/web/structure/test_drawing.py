"""Layout: every block is drawn, none hides another, and groups fold."""

import random
from itertools import combinations
from urllib.parse import urlsplit

import pytest
from django.http import QueryDict
from django.urls import reverse

from projects.services.documents.block_tree import whole_tree
from projects.web.structure.drawing import SCREEN, drawing_of
from projects.web.structure.facts import facts_of_inputs
from tests.support.cast import signed_in
from tests.support.decisions import solved, text_of
from tests.support.structures import lanes, subsystem
from tests.support.tour import AWKWARD


def drawn(structure, query=""):
    document = {"structure": structure}
    root = whole_tree(document)
    return drawing_of(root, facts_of_inputs(document, root), "", QueryDict(urlsplit(query).query))


def cards(strip):
    return [(x, y, figure) for x, y, figure in strip.flat() if figure.card]


def any_block(rng, depth):
    if not depth or rng.random() < 0.25:
        return rng.choice(["P", "A name that takes two lines"])
    members = [any_block(rng, depth - 1) for _ in range(rng.randint(1, 8 if depth == 1 else 4))]
    kind = rng.choice(["series", "parallel", "of", "network", "network"])
    name = rng.choice([{}, {"name": "Group"}])
    if kind != "network":
        return name | {kind: members} | ({"at_least": 1} if kind == "of" else {})
    links = [
        {"from": rng.choice("iabco"), "to": rng.choice("iabco"), "one_way": rng.random() < 0.3}
        | ({"through": member} if member else {})
        for member in [*members, None, None]
    ]
    return name | {"network": {"from": "i", "to": rng.choice(["o", ["o", "a"]]), "links": links}}


def test_blocks_of_any_structure_lie_apart_and_within_the_picture():
    for seed in range(150):
        structure = any_block(random.Random(seed), 3)
        strips = drawn(structure, "?groups=open").strips
        count = len(whole_tree({"structure": structure}).subsystems())
        assert sum(len(cards(strip)) for strip in strips) == count, seed
        for strip in strips:
            boxes = [(x, y, x + f.width, y + f.height) for x, y, f in cards(strip)]
            for left, top, right, foot in boxes:
                assert 0 <= left < right <= strip.width, seed
                assert 0 <= top < foot <= strip.height, seed
            for a, b in combinations(boxes, 2):
                assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], seed


def test_a_bridge_has_two_level_lanes_with_the_tie_between():
    (strip,) = drawn(lanes()["structure"]).strips
    place = {f.card.title: (x, y) for x, y, f in cards(strip)}
    assert place["Pump A"][1] == place["Valve A"][1] < place["Tie"][1] < place["Pump B"][1]
    assert place["Pump A"][0] == place["Pump B"][0] < place["Tie"][0] < place["Valve B"][0]


@pytest.mark.parametrize("kind", ["series", "parallel", "network"])
def test_a_hundred_blocks_keep_within_the_width(kind):
    names = [f"S{n}" for n in range(100)]
    links = [{"from": f"{n}", "to": f"{n + 1}", "through": name} for n, name in enumerate(names)]
    members = {"from": "0", "to": "100", "links": links} if kind == "network" else names
    strips = drawn({"name": "All", kind: members}).strips
    assert max(strip.width for strip in strips) <= SCREEN
    assert sum(strip.height for strip in strips) < 2000


def test_a_group_folds_and_opens_by_its_link():
    structure = {"parallel": [{"name": "Feed", "series": ["P", "Q"]}, "R"]}
    frame = next(f.frame for _, _, f in drawn(structure).strips[0].flat() if f.frame)
    folded = [f.card for _, _, f in cards(drawn(structure, frame.folds).strips[0])]
    assert [card.title for card in folded] == ["Feed; 2 subsystems", "R"]
    assert len(cards(drawn(structure, folded[0].opens).strips[0])) == 3


def test_a_large_diagram_opens_folded_and_a_long_series_has_pages():
    names = [f"S{n}" for n in range(400)]
    (strip,) = drawn({"parallel": names}).strips
    assert [f.card.title for _, _, f in cards(strip)] == ["In parallel; 400 subsystems"]
    assert [entry.label for entry in drawn({"series": names}, "?blocks=2").outline] == names[300:]


def test_the_result_marks_its_blocks_in_words_too_and_names_stay_text(cast):
    document = lanes() | {"limits": {"cost": 32}}
    document["subsystems"] += [subsystem(AWKWARD, cost=1, max_units=1)]
    group = {"name": AWKWARD, "series": [AWKWARD, document["structure"], AWKWARD]}
    run = solved(cast, document | {"structure": group})
    for name in ("run", "run_report"):
        page = signed_in(cast.viewer).get(reverse(name, args=[run.pk]))
        assert [mark for mark, *_ in page.context["drawing"].marks] == [
            *("single", "shared", "twin", "absent")
        ]
        assert "<script>alert" not in page.text
        assert "Link between a and b Tie (left out)" in text_of(page)
        assert "Pump B (twin of Pump A; 1 × Unit;" in text_of(page)
        assert "shared hardware, in 2 places" in text_of(page)
