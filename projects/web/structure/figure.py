"""What a drawing is made of. Lengths are whole pixels, and y runs down the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from unicodedata import east_asian_width

PILL_LETTER = 6.4


class Wire(NamedTuple):
    path: str
    style: str = ""


class Pill(NamedTuple):
    """A word on a wire or on an edge, about its centre."""

    x: int
    y: int
    text: str
    style: str = ""
    title: str = ""

    @property
    def width(self) -> int:
        return pill_width(self.text)

    @property
    def left(self) -> int:
        return self.x - self.width // 2


class Text(NamedTuple):
    y: int
    text: str
    style: str


class Card(NamedTuple):
    key: str
    title: str
    style: str
    lines: list[Text]
    bar: int = 0  # Its share of the risk, as a length
    opens: str = ""  # For a folded group, the address at which it is open


class Frame(NamedTuple):
    key: str
    name: str
    title: str
    folds: str


@dataclass
class Figure:
    """The flow comes in on the left at the height `entry`, and leaves on the right at `exit`."""

    width: int = 0
    height: int = 0
    entry: int = 0
    exit: int = 0
    wires: list[Wire] = field(default_factory=list)
    pills: list[Pill] = field(default_factory=list)
    card: Card | None = None
    frame: Frame | None = None
    parts: list[tuple[int, int, "Figure"]] = field(default_factory=list)

    @property
    def middle(self) -> int:
        return self.width // 2

    def wire(self, path: str, style: str = "") -> None:
        self.wires.append(Wire(path, style))

    def arrow(self, x: int, y: int, dx: int = 1, dy: int = 0) -> None:
        back_x, back_y = x - 4 * dx, y - 4 * dy
        corners = f"{back_x + 4 * dy} {back_y + 4 * dx}L{back_x - 4 * dy} {back_y - 4 * dx}"
        self.wire(f"M{x + 4 * dx} {y + 4 * dy}L{corners}Z", "arrow")

    def flat(self, x: int = 0, y: int = 0) -> Iterator[tuple[int, int, "Figure"]]:
        """Every figure with its place on the page, in the order of painting."""
        yield x, y, self
        for left, top, part in self.parts:
            yield from part.flat(x + left, y + top)


def spread(wanted: Sequence[float], apart: Sequence[float]) -> list[int]:
    """The places nearest to those wanted, in order, with `apart[i]` between i and the next.

    Neighbours that would collide are pooled, and each pool is centred on what its members want.
    """
    offsets = [0.0]
    for distance in apart:
        offsets.append(offsets[-1] + distance)
    pools: list[tuple[float, int]] = []
    for place, offset in zip(wanted, offsets, strict=False):
        total, count = place - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            more, others = pools.pop()
            total, count = total + more, count + others
        pools.append((total, count))
    starts = (total / count for total, count in pools for _ in range(count))
    return [round(start + offset) for start, offset in zip(starts, offsets, strict=False)]


def length_of(text: str) -> float:
    """In average letters. The server cannot measure the reader's font, so this errs on the wide."""
    return sum(map(_length_of_letter, text))


def _length_of_letter(letter: str) -> float:
    if east_asian_width(letter) in "WF":
        return 2
    if letter in "mwMW@%":
        return 1.6
    return 0.6 if letter in " iljtfrI.,:()-" else 1.2 if letter.isupper() else 1


def pill_width(text: str) -> int:
    return max(round(length_of(text) * PILL_LETTER) + 12, 18)


def shortened(text: str, room: float) -> str:
    """Cut in the middle, since names tend to differ at their ends."""
    if length_of(text) <= room:
        return text
    head, tail = text[: int(2 * room)], text[-min(4, int(room) // 4) :]
    while head and length_of(f"{head}…{tail}") > room:
        head = head[:-1]
    return f"{head.rstrip()}…{tail}"


def on_two_lines(text: str, room: float) -> list[str]:
    words = text.split()
    fitting = [n for n in range(1, len(words) + 1) if length_of(" ".join(words[:n])) <= room]
    cut = max(fitting, default=1)
    if cut == len(words) - 1 > 1 and len(words[-1]) < 3:
        cut -= 1  # The A of "Pump A" does not stand alone.
    return [shortened(" ".join(line), room) for line in (words[:cut], words[cut:]) if line]
