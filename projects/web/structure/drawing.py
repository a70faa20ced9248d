"""A system's block diagram, as strips of SVG and as an outline in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from django.core.paginator import Page, Paginator
from django.http import QueryDict

from projects.services.decisions.designs import Design
from projects.services.documents.block_tree import Node, whole_tree
from projects.services.documents.block_words import heading
from projects.templatetags.portal import percent
from solvers.structures import SERIES, structure_of

from . import joints
from .facts import MARKS, Facts, facts_of_design
from .figure import Card, Figure, Frame, Pill, Text, on_two_lines, pill_width, shortened
from .networks import network

SCREEN, PAPER = 1260, 940
CARD_WIDTH, NAME_ROOM, LINE_ROOM = 128, 14.8, 18.5
ENDS = 44  # Beside each strip, for the mark that says where the flow goes on
BLOCKS_PER_PAGE = 300
# A group without a name can be folded if it holds this many blocks.
LEAST_TO_FOLD = 8
# A larger diagram opens with its groups folded.
MOST_UNFOLDED, MOST_UNFOLDED_ON_PAPER = 200, 1500


class Entry(NamedTuple):
    """A line of the outline. Nesting is spelled out, so that no template has to recurse."""

    key: str
    label: str
    words: str
    is_group: bool
    opens: bool
    closes: range


@dataclass(frozen=True)
class Drawing:
    strips: list[Figure]  # One for each line of the system's series; paper may break between them
    outline: list[Entry]
    marks: list[tuple[str, str, str]]
    page: Page  # Of the blocks of the system's series
    fold_all: str
    open_all: str
    has_risk: bool
    has_cuts: bool


@dataclass
class Artist:
    facts: dict[str, Facts]
    path: str
    query: QueryDict
    folded: bool = False  # How a group is, unless the reader has turned it
    turned: frozenset[str] = frozenset()
    can_fold: bool = True
    whole: Node | None = None  # A group that is the whole system, and so needs no frame

    def address(self, folded: bool, turned: frozenset[str] = frozenset()) -> str:
        query = self.query.copy()
        query["groups"] = "folded" if folded else "open"
        query.setlist("but", sorted(turned))
        return f"{self.path}?{query.urlencode()}#diagram"

    def figure(self, node: Node, key: str, room: int) -> Figure:
        if node.kind == "subsystem":
            return _card(key, node.name, self.facts[node.name])
        if node.kind == "link":
            return self.figure(node.members[0], f"{key}-0", room) if node.members else Figure()
        large = node is not self.whole and len(node.subsystems()) >= LEAST_TO_FOLD
        if not (node.name or (large and (self.can_fold or self.folded))):
            return self._group(node, key, room)
        title = node.name or heading(node)
        other = self.address(self.folded, self.turned ^ {key}) if self.can_fold else ""
        if self.folded != (key in self.turned):
            return _card(key, title, self._summed(node), opens=other)
        inside = self._group(node, key, room - 2 * joints.PADDING)
        name = shortened(title, (inside.width - 16) / 7.2)
        return joints.framed(inside, Frame(key, name, title, other))

    def _group(self, node: Node, key: str, room: int) -> Figure:
        vote = f"{node.needed:,} of {len(node.members):,}" if node.kind == "at_least" else ""
        own = pill_width(vote) + 10 if vote else 0
        inner = room - {"series": 2 * joints.TURN, "network": 260}.get(node.kind, 36 + own)
        figures = [self.figure(m, f"{key}-{at}", inner) for at, m in enumerate(node.members)]
        if not figures:
            return Figure()
        if node.kind == "network":
            return network(node, figures, room)
        if node.kind == "series":
            return joints.series(figures, room)
        return joints.parallel(figures, room - own, vote)

    def _summed(self, node: Node) -> Facts:
        within = [self.facts[name] for name in set(node.subsystems())]
        share = sum(facts.risk_share for facts in within)
        lines = [f"{len(within):,} subsystem{'s' * (len(within) > 1)}"]
        lines += [f"{percent(share)} of the risk"] * bool(share)
        marks = {mark for facts in within for mark in facts.marks} & {"single", "shared"}
        return Facts(lines, lines, marks, share)


def _card(key: str, name: str, facts: Facts, opens: str = "") -> Figure:
    lines, y = [], 6
    for text in on_two_lines(f"+ {name}" if opens else name, NAME_ROOM):
        lines.append(Text(y := y + 15, text, "name"))
    for text in facts.lines:
        lines.append(Text(y := y + 14, shortened(text, LINE_ROOM), "fact"))
    height = y + 12 + y % 2
    marks = [mark for mark in MARKS if mark in facts.marks]
    title = "; ".join([name, *facts.words])
    card = Card(
        key, title, " ".join(marks), lines, round((CARD_WIDTH - 12) * facts.risk_share), opens
    )
    figure, x = Figure(CARD_WIDTH, height, height // 2, height // 2, card=card), CARD_WIDTH - 5
    for mark in marks:
        text, meaning = MARKS[mark]
        figure.pills.append(Pill(x - pill_width(text) // 2, 0, text, f"mark {mark}", meaning))
        x -= pill_width(text) + 2
    return figure


def page_of_blocks(query: QueryDict, root: Node) -> Page:
    return Paginator([*enumerate(root.members)], BLOCKS_PER_PAGE).get_page(query.get("blocks"))


def drawing_of(
    root: Node, facts: dict[str, Facts], path: str = "", query: QueryDict | None = None
) -> Drawing:
    """`query` says what is folded, and which page is shown. Without one it is for paper."""
    on_paper, query = query is None, query or QueryDict()
    page = page_of_blocks(query, root)
    blocks = [(f"b-{at}", member) for at, member in page]
    names = [name for _, member in blocks for name in member.subsystems()]
    artist = Artist(
        facts, path, query, turned=frozenset(query.getlist("but")), can_fold=not on_paper
    )
    crowded = len(names) > (MOST_UNFOLDED_ON_PAPER if on_paper else MOST_UNFOLDED)
    artist.folded = query.get("groups", "folded" if crowded else "open") == "folded"
    artist.whole = root.members[0] if len(root.members) == 1 and not crowded else None
    room = (PAPER if on_paper else SCREEN) - 2 * ENDS
    lines = joints.lines_of([artist.figure(member, key, room) for key, member in blocks], room)
    strips = list(_strips(lines, page))
    figures = [figure for strip in strips for _, _, figure in strip.flat()]
    foldable = not on_paper and any(f.frame or (f.card and f.card.opens) for f in figures)
    used = {mark for figure in figures if figure.card for mark in figure.card.style.split()}
    return Drawing(
        strips,
        [entry for key, member in blocks for entry in _outline(member, key, facts, 0)],
        [(mark, *MARKS[mark]) for mark in MARKS if mark in used],
        page,
        artist.address(True) if foldable else "",
        artist.address(False) if foldable else "",
        has_risk=any(figure.card and figure.card.bar for figure in figures),
        has_cuts=any(wire.style == "cut" for figure in figures for wire in figure.wires),
    )


def drawing_of_design(
    design: Design, path: str = "", query: QueryDict | None = None
) -> Drawing | None:
    """None for a whole series, which has a drawing of its own."""
    if structure_of(design.problem) is SERIES and all(r["units"] for r in design.result["design"]):
        return None
    document = design.run.problem_document
    root = whole_tree(document)
    return drawing_of(root, facts_of_design(design, document, root), path, query)


def _strips(lines: list[Figure], page: Page) -> Iterator[Figure]:
    """All of one width, so that they shrink alike. Matching numbers join one to the next."""
    width = max((line.width for line in lines), default=0) + 2 * ENDS
    joins = ["…" if page.has_previous() else "In", *map(str, range(1, len(lines)))]
    joins.append("…" if page.has_next() else "Out")
    for line, before, after in zip(lines, joins, joins[1:], strict=False):
        strip = Figure(width, line.height + 28, 14 + line.entry, 14 + line.exit)
        strip.parts.append((ENDS, 14, line))
        end = ENDS + line.width
        strip.wire(f"M16 {strip.entry}H{ENDS}M{end} {strip.exit}h{ENDS - 18}")
        for x, y, text in ((16, strip.entry, before), (end + ENDS - 18, strip.exit, after)):
            strip.pills.append(Pill(x, y, text, "junction cut" if text.isdigit() else "terminal"))
        yield strip


def _outline(node: Node, key: str, facts: dict[str, Facts], closes: int) -> Iterator[Entry]:
    label, words = heading(node), ""
    if node.kind == "subsystem":
        words = "; ".join(facts[node.name].words)
    elif node.name:
        label, words = node.name, label[0].lower() + label[1:]
    elif not node.members:
        words = "never fails"
    opens = bool(node.members)
    yield Entry(key, label, words, node.is_group, opens, range(0 if opens else closes))
    for at, member in enumerate(node.members):
        is_last = at == len(node.members) - 1
        yield from _outline(member, f"{key}-{at}", facts, closes + 1 if is_last else 0)
