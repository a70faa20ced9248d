"""Figures joined in series, in parallel or by a vote, within a given width."""

import math

from .figure import Figure, Frame, Pill, pill_width

GAP = 18  # Between neighbours
TURN = 24  # Beside a series that runs over several lines, for the wire that leads back
PADDING, TITLE = 12, 30  # Of a frame
# A longer list of parallel blocks is set in several columns, if there is room.
MOST_IN_A_COLUMN = 6


def lines_of(figures: list[Figure], room: int) -> list[Figure]:
    """A series, broken like text."""
    lines: list[list[Figure]] = []
    used = room
    for figure in figures:
        if used + GAP + figure.width > room:
            lines.append([])
            used = -GAP
        lines[-1].append(figure)
        used += GAP + figure.width
    return [_line(line) for line in lines]


def _line(figures: list[Figure]) -> Figure:
    places, x, level = [], 0, 0
    for figure in figures:
        places.append((x, level - figure.entry, figure))
        x, level = x + figure.width + GAP, level - figure.entry + figure.exit
    top = min(y for _, y, _ in places)
    line = Figure(x - GAP, max(y + f.height for _, y, f in places) - top, -top, level - top)
    line.parts = [(left, y - top, figure) for left, y, figure in places]
    for left, y, figure in line.parts[1:]:
        line.wire(f"M{left} {y + figure.entry}h{-GAP}")
    return line


def series(figures: list[Figure], room: int) -> Figure:
    if len(lines := lines_of(figures, room)) == 1:
        return lines[0]
    lines = lines_of(figures, room - 2 * TURN)
    whole = Figure(max(line.width for line in lines) + 2 * TURN, entry=lines[0].entry)
    path, y = f"M0 {whole.entry}", 0
    for line in lines:
        if y:
            path += f"H{whole.width - TURN // 2}V{y - GAP}H{TURN // 2}V{y + line.entry}"
            whole.arrow(whole.middle, y - GAP, -1)
        whole.parts.append((TURN, y, line))
        whole.height, whole.exit = y + line.height, y + line.exit
        path += f"H{TURN}M{TURN + line.width} {whole.exit}"
        y = whole.height + 2 * GAP
    whole.wire(f"{path}H{whole.width}")
    return whole


def parallel(figures: list[Figure], room: int, vote: str = "") -> Figure:
    """Each column hangs between two bars. Left bars meet along the top, right bars at the foot."""
    inner = max(figure.width for figure in figures) + 2 * GAP
    count = max(min(math.ceil(len(figures) / MOST_IN_A_COLUMN), room // (inner + GAP)), 1)
    size = math.ceil(len(figures) / count)
    columns = [figures[at : at + size] for at in range(0, len(figures), size)]
    rail = GAP if len(columns) > 1 else 0
    whole, bars = Figure(len(columns) * (inner + GAP) - GAP), []
    for at, column in enumerate(columns):
        left, y, entries, exits = at * (inner + GAP), rail, [], []
        for figure in column:
            x = left + (inner - figure.width) // 2
            whole.parts.append((x, y, figure))
            entries.append(y + figure.entry)
            exits.append(y + figure.exit)
            whole.wire(f"M{left} {entries[-1]}H{x}M{x + figure.width} {exits[-1]}H{left + inner}")
            y += figure.height + GAP
        whole.height = max(whole.height, y - GAP + rail)
        bars.append((left, entries, exits))
    whole.entry = whole.exit = (bars[0][1][0] + bars[0][1][-1]) // 2
    for left, entries, exits in bars:
        top, foot = (0, whole.height) if rail else (entries[0], max(exits[-1], whole.exit))
        whole.wire(f"M{left} {top}V{entries[-1]}")
        whole.wire(f"M{left + inner} {min(exits[0], whole.exit)}V{foot}")
    if rail:
        whole.wire(f"M0 0H{bars[-1][0]}M{inner} {whole.height}H{whole.width}")
    if vote:
        whole.wire(f"M{whole.width} {whole.exit}h{10 + pill_width(vote)}")
        whole.pills.append(Pill(whole.width + 10 + pill_width(vote) // 2, whole.exit, vote, "vote"))
        whole.width += 10 + pill_width(vote)
    return whole


def framed(figure: Figure, frame: Frame) -> Figure:
    width, height = figure.width + 2 * PADDING, figure.height + TITLE + PADDING
    whole = Figure(width, height, TITLE + figure.entry, TITLE + figure.exit, frame=frame)
    whole.parts.append((PADDING, TITLE, figure))
    whole.wire(f"M0 {whole.entry}h{PADDING}M{width} {whole.exit}h{-PADDING}")
    return whole
