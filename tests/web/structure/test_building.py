"""The Structure page's form."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

import solvers
from projects.services.documents.block_tree import whole_tree
from projects.services.systems import saving
from tests.support.cast import signed_in
from tests.support.decisions import text_of
from tests.support.structures import lanes, subsystem


class Page:
    def __init__(self, cast, document):
        self.system = saving.create_system(cast.project, cast.owner, document, unfinished=True)
        self.client = signed_in(cast.editor)
        self.url = reverse("system_structure", args=[self.system.pk])

    @property
    def document(self):
        self.system.refresh_from_db()
        return self.system.current.document

    def key(self, name):
        nodes = whole_tree(self.document).walk()
        return next((key for key, node in nodes if node.name == name), name)

    def post(self, action, *picked, **typed):
        data = {"action": action, "picked": [*map(self.key, picked)]}
        return self.client.post(self.url, {"base": self.system.current.number} | data | typed)

    def do(self, action, *picked, **typed):
        response = self.post(action, *picked, **typed)
        assert response.status_code == 302, response.context["form"].errors
        return self.document.get("structure")

    @property
    def bare_reliability(self):
        return solvers.evaluate(self.document, solvers.bare_design(self.document)).reliability


@pytest.fixture
def page(cast):
    return Page(cast, {"subsystems": [subsystem(name) for name in "PQRST"]})


def test_grouping_naming_and_ungrouping(page):
    assert page.do("parallel", "P", "R") == {"series": [{"parallel": ["P", "R"]}, "Q", "S", "T"]}
    page.do("at_least", "Q", "S", "T", needed="2")
    assert page.bare_reliability == pytest.approx(0.99 * 0.972)
    page.do("name", "b-1", name="Voted")
    assert page.do("parallel", "Voted")["series"][1] == {"name": "Voted", "parallel": [*"QST"]}
    page.do("ungroup", "Voted")
    assert page.do("ungroup", "b-0") is None


def test_a_mirrored_path_keeps_shared_hardware_and_takes_a_tie(page):
    page.do("share", "P", shared="=T", joint="series")
    assert page.do("mirror", "b-0", "Q")["series"][0] == {
        "parallel": [{"series": ["T", "P", "Q"]}, {"series": ["T", "P B", "Q B"]}]
    }
    assert page.document["subsystems"][5] == {"name": "P B", "same_as": "P"}
    page.do("make_network", "b-0")
    assert page.bare_reliability == pytest.approx(0.9**3 * (1 - 0.19**2))
    page.do("link", source="A2", target="B2", through="=R")
    assert page.bare_reliability == pytest.approx(0.9**2 * 0.97848)
    assert page.do("take_out", "b-0-6")["series"][1:] == ["S", "T", "R"]
    assert page.do("back_to_series") is None


def test_the_patterns(page):
    places = {f"bridge_{at}": f"={name}" for at, name in enumerate("PQRST")}
    page.do("bridge", **places)
    assert page.bare_reliability == pytest.approx(0.97848)
    page.do("back_to_series")
    page.do("two_of_three", two_of_three_0="=P", two_of_three_1="twin", two_of_three_2="twin")
    assert page.bare_reliability == pytest.approx(0.972 * 0.9**4)


def test_an_empty_system_starts_from_a_dual_feed(cast):
    page = Page(cast, {"name": "Empty"})
    assert "No subsystems yet" in text_of(page.client.get(page.url))
    choices = ("new", "new", "twin", "twin", "none")
    links = page.do("dual_feed", **{f"dual_feed_{at}": c for at, c in enumerate(choices)})
    through = [link["through"] for link in links["network"]["links"]]
    assert through == ["Source A", "Feeder A", "Source B", "Feeder B"]
    assert "Source A needs at least one part" in text_of(page.client.get(page.url))


@pytest.mark.parametrize(
    ("action", "picked", "typed", "field", "message"),
    [
        ("parallel", [], {}, "__all__", "Tick some blocks"),
        ("parallel", ["Tie"], {}, "__all__", "two or more"),
        ("parallel", ["Tie", "Pump A"], {}, "__all__", "side by side"),
        ("mirror", ["b-0-0"], {}, "__all__", "A link is no block"),
        ("take_out", ["b-0-1", "b-0-3"], {}, "__all__", 'the node "out" cannot be reached'),
        ("at_least", ["Tie"], {"needed": "many"}, "needed", "whole number"),
        ("name", ["b-0"], {"name": "x" * 201}, "name", "at most 200"),
        ("link", [], {"source": "x", "target": "y", "through": "new"}, "source", "in, a, out"),
        ("link", [], {"source": "a", "target": "a", "through": "new"}, "target", "different"),
        ("share", ["Tie"], {"shared": "=Gone", "joint": "series"}, "shared", "valid choice"),
        ("explode", ["nowhere"], {}, "__all__", "Press one of the buttons"),
    ],
)
def test_a_refusal_stands_at_its_place_and_loses_nothing(
    cast, action, picked, typed, field, message
):
    page = Page(cast, lanes())
    response = page.post(action, *picked, **typed)
    form = response.context["form"]
    assert (response.status_code, page.document) == (422, lanes())
    assert message in form.errors[field][0]
    assert {name: form[name].value() for name in typed} == typed
    assert response.context["picked"] == {*map(page.key, picked)}


def test_a_vote_cannot_need_more_than_it_has(page):
    errors = page.post("at_least", "P", "Q", needed="3").context["form"].errors
    assert errors["needed"] == ["The k of a vote must be at most the 2 blocks listed, not 3."]


def test_a_clash_says_what_changed_and_the_ticks_follow_their_blocks(page):
    page.do("parallel", "P", "Q")
    response = page.post("name", "b-3", "b-4", name="Mine", base=1)
    assert response.status_code == 409
    assert "P and Q in series → P and Q in parallel" in text_of(response)
    assert response.context["picked"] == {page.key("S"), page.key("T")}
    assert 'value="Mine"' in response.text


def test_queries_do_not_grow_with_the_system(cast):
    def counts(size):
        page = Page(cast, {"subsystems": [subsystem(f"S{n}") for n in range(size)]})
        edit = {"action": "parallel", "picked": ["b-0", "b-1"], "base": 1}
        for step in (lambda: page.client.post(page.url, edit), lambda: page.client.get(page.url)):
            with CaptureQueriesContext(connection) as queries:
                assert step().status_code < 400
            yield len(queries)

    assert list(counts(600)) == list(counts(4))
