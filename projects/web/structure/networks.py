"""A network, laid out from left to right.

Nodes stand in columns by their distance from the source, and links run through the gaps between
the columns. A tie between neighbours in one column stands upright between them. A network that
is too wide is cut into bands, and the nodes at a cut are drawn on both sides of it.
"""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean

from projects.services.documents.block_tree import Node

from .figure import Figure, Pill, pill_width, shortened, spread
from .joints import GAP

NAME_ROOM = 14
TIE_CLEARANCE = 64
BAND_GAP = 44
DETOUR = 12


@dataclass(eq=False)
class Stop:
    """A node; or a point that a long link passes, which is named only at a cut."""

    name: str
    column: int
    style: str = "junction"
    y: int = 0

    @property
    def label(self) -> str:
        return shortened(self.name, NAME_ROOM)


@dataclass
class Span:
    """A link, or the piece of one that crosses one gap."""

    start: Stop
    end: Stop
    figure: Figure = field(default_factory=Figure)
    arrow: int = 0  # 1 from start to end, -1 against that
    style: str = ""
    y: int = 0


@dataclass
class Column:
    """With the gap after it."""

    stops: list[Stop]
    ties: list[Span] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)

    @property
    def width(self) -> int:
        pills = (pill_width(stop.label) for stop in self.stops)
        return max([*pills, *(tie.figure.width + 2 * _detour(tie) for tie in self.ties)])

    @property
    def bends(self) -> tuple[int, int]:
        """The room for the wires to fan out before the blocks, and to gather after them."""
        before = max((abs(span.y - span.start.y) for span in self.spans), default=0)
        after = max((abs(span.y - span.end.y) for span in self.spans), default=0)
        return min(22 + before // 3, 80) if before else 6, min(22 + after // 3, 80) if after else 6

    @property
    def gap(self) -> int:
        blocks = (span.figure.width + 14 * abs(span.arrow) for span in self.spans)
        return max(blocks, default=0) + sum(self.bends)


def network(node: Node, figures: list[Figure], room: int) -> Figure:
    """`figures` has one for each link."""
    columns = _placed(*_stops_and_spans(node, figures))
    bands, used = [columns[:1]], columns[0].width
    for before, column in pairwise(columns):
        if used + before.gap + column.width > room and len(bands[-1]) > 1:
            bands.append([Column(before.stops, [], before.spans)])
            used = bands[-1][0].width
        bands[-1].append(column)
        used += before.gap + column.width
    drawn = [_band(band, band is not bands[0], band is not bands[-1]) for band in bands]
    whole = Figure(max(band.width for band in drawn), -BAND_GAP, drawn[0].entry)
    for band in drawn:
        whole.parts.append((0, top := whole.height + BAND_GAP, band))
        if top:
            whole.wire(f"M0 {top - BAND_GAP // 2}H{whole.width}", "cut")
        whole.height, whole.exit = top + band.height, top + band.exit
    whole.wire(f"M{drawn[-1].width} {whole.exit}H{whole.width}")
    return whole


def _stops_and_spans(node: Node, figures: list[Figure]) -> tuple[list[Stop], list[Span]]:
    loops = {link.source for link in node.members if link.source == link.targets[0]}
    last = node.targets[0] if len(node.targets) == 1 and node.targets[0] not in loops else None
    stops = {name: Stop(name, column) for name, column in _distances(node, last).items()}
    end = Stop(last or "all of these", max(stop.column for stop in stops.values()) + 1, "vote")
    stops |= {last: end} if last else {}
    for name in (node.source, *node.targets):
        stops[name].style = "junction end"
    spans = [
        Span(stops[link.source], stops[link.targets[0]], figure, int(link.one_way))
        for link, figure in zip(node.members, figures, strict=True)
    ]
    if not last:
        spans += [Span(stops[name], end, style="demand") for name in node.targets]
    for span in spans:
        if span.start.column > span.end.column:
            span.start, span.end, span.arrow = span.end, span.start, -span.arrow
    return list(dict.fromkeys([*stops.values(), end])), spans


def _distances(node: Node, last: str | None) -> dict[str, int]:
    """In links from the source, whichever way they point, and never by way of the last node."""
    neighbours = defaultdict(list)
    for link in node.members:
        neighbours[link.source].append(link.targets[0])
        neighbours[link.targets[0]].append(link.source)
    found: dict[str, int] = {}
    for first in node.junctions():
        queue = deque([(first, int(bool(found)))])
        while queue:
            name, distance = queue.popleft()
            if name not in found and (name != last or not found):
                found[name] = distance
                queue += ((other, distance + 1) for other in neighbours[name])
    return found


def _placed(stops: list[Stop], spans: list[Span]) -> list[Column]:
    columns = [Column([]) for _ in range(max(stop.column for stop in stops) + 1)]
    for stop in stops:
        columns[stop.column].stops.append(stop)
    leaving = defaultdict(list)
    for span in spans:
        leaving[span.start.column].append(span)
    pitch = _pitch(columns, spans)
    for at, (column, following) in enumerate(pairwise(columns)):
        rows = {stop: row for row, stop in enumerate(column.stops)}
        for span in leaving[at]:
            if span.end.column == at + 1:
                column.spans.append(span)
            elif span.end.column == at and _can_stand_upright(span, rows, column):
                column.ties.append(span)
            else:
                way = Stop(f"{span.start.name} – {span.end.name}", at + 1, "passing")
                following.stops.append(way)
                column.spans.append(Span(span.start, way, span.figure, span.arrow, span.style))
                if span.end.column == at:
                    # It turns back there, so the point is one with the node that it returns to.
                    way.name, way.style = span.end.name, "junction"
                    column.spans.append(Span(span.end, way))
                else:
                    leaving[at + 1].append(Span(way, span.end, style=span.style))
        _place_stops(following, column.spans, pitch)
        _place_spans(column.spans)
    return columns


def _can_stand_upright(span: Span, rows: dict[Stop, int], column: Column) -> bool:
    ends = {span.start, span.end}
    taken = any({tie.start, tie.end} == ends for tie in column.ties)
    return abs(rows[span.start] - rows[span.end]) == 1 and not taken


def _pitch(columns: list[Column], spans: list[Span]) -> int:
    """One distance between all neighbours, so that lanes run straight."""
    needs: Counter[tuple[Stop, bool]] = Counter()
    ties = [0]
    for span in spans:
        if span.start.column == span.end.column:
            ties.append(span.figure.height + 2 * _detour(span) + TIE_CLEARANCE)
            continue
        for stop in (span.start, span.end):
            if len(columns[stop.column].stops) > 1 or span.end.column > span.start.column + 1:
                needs[stop, stop is span.start] += span.figure.height + GAP
    return max([2 * GAP, *ties, *needs.values()])


def _place_stops(column: Column, arriving: list[Span], pitch: int) -> None:
    sources = defaultdict(list)
    for span in arriving:
        sources[span.end].append(span.start.y)
    wanted = {stop: fmean(sources[stop] or [0]) for stop in column.stops}
    column.stops.sort(key=wanted.__getitem__)
    places = spread([wanted[stop] for stop in column.stops], [pitch] * len(column.stops))
    for stop, y in zip(column.stops, places, strict=True):
        stop.y = y


def _place_spans(spans: list[Span]) -> None:
    ends = Counter(stop for span in spans for stop in (span.start, span.end))

    def wanted(span: Span) -> float:
        """Level with an end that it has to itself."""
        own = [stop.y for stop in (span.start, span.end) if ends[stop] == 1]
        return fmean(own or [span.start.y, span.end.y])

    spans.sort(key=wanted)
    apart = [a.figure.height - a.figure.entry + GAP + b.figure.entry for a, b in pairwise(spans)]
    for span, y in zip(spans, spread([*map(wanted, spans)], apart), strict=True):
        span.y = y


def _band(columns: list[Column], continued: bool, continues: bool) -> Figure:
    spans = [span for column in columns[:-1] for span in column.spans]
    levels = [stop.y + side for column in columns for stop in column.stops for side in (-10, 10)]
    levels += [s.y - s.figure.entry + side for s in spans for side in (0, s.figure.height)]
    top, x = min(levels), 0
    entry, exit_ = (column.stops[0].y - top for column in (columns[0], columns[-1]))
    band = Figure(0, max(levels) - top, entry, exit_)
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        middle = x + column.width // 2
        at_cut = (continued and not x) or (continues and following is None)
        for stop in column.stops:
            if at_cut or stop.style != "passing":
                style = "junction cut" if at_cut else stop.style
                band.pills.append(Pill(middle, stop.y - top, stop.label, style, stop.name))
        for tie in column.ties:
            _draw_tie(band, tie, middle, top)
        band.width = x = x + column.width
        if following:
            gap, bends = column.gap, column.bends
            for span in column.spans:
                stations = middle, x, x + gap, x + gap + following.width // 2
                _draw_span(band, span, stations, bends, top)
            x += gap
    return band


def _detour(tie: Span) -> int:
    """A group is entered from its sides, so an upright wire has to go round it."""
    return DETOUR if tie.figure.parts else 0


def _draw_tie(band: Figure, tie: Span, x: int, top: int) -> None:
    start, end, figure = tie.start.y - top, tie.end.y - top, tie.figure
    left, y, way = x - figure.middle, (start + end - figure.height) // 2, 1 if end > start else -1
    band.parts.append((left, y, figure))
    if _detour(tie):
        near, far = [y - DETOUR, y + figure.height + DETOUR][::way]
        band.wire(f"M{x} {start}V{near}H{left - DETOUR}V{y + figure.entry}h{DETOUR}")
        band.wire(f"M{left + figure.width} {y + figure.exit}h{DETOUR}V{far}H{x}V{end}")
    else:
        band.wire(f"M{x} {start}V{end}")
    if tie.arrow:
        band.arrow(x, end - 19 * way, 0, way)


def _draw_span(
    band: Figure, span: Span, stations: tuple[int, int, int, int], bends: tuple[int, int], top: int
) -> None:
    start, left, right, end = stations
    figure, y = span.figure, span.y - top
    first, last = left + bends[0], right - bends[1]
    x = (first + last - figure.width - 14 * abs(span.arrow)) // 2
    out = y - figure.entry + figure.exit
    band.parts.append((x, y - figure.entry, figure))
    before = f"M{start} {span.start.y - top}H{left}{_bend(left, span.start.y - top, first, y)}H{x}"
    after = f"M{x + figure.width} {out}H{last}{_bend(last, out, right, span.end.y - top)}H{end}"
    band.wire(before + after, span.style)
    if span.arrow:
        band.arrow(x + figure.width + 9, out, span.arrow)


def _bend(x: int, y: int, to_x: int, to_y: int) -> str:
    middle = (x + to_x) // 2
    return f"C{middle} {y} {middle} {to_y} {to_x} {to_y}"
