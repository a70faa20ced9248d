"""The block diagram: one block for each row of a design, however often it repeats."""

from dataclasses import dataclass
from typing import NamedTuple

from projects.services.decisions.designs import Design
from projects.services.documents.drafts import Document
from solvers.schemes import KINDS
from solvers.schemes.kind import Roles
from solvers.vocabulary import SCHEMES

ROLES = {
    "needed": "Needed to work",
    "running": "Running spare",
    "warm": "Warm spare",
    "cold": "Cold spare",
}
JOINT_MARKS = {"none": "", "switch": "S", "voter": "V"}
# With more units than this, each role is one box with a count.
MOST_BOXES = 5
BOX_PITCH, LEAST_HEIGHT = 20, 48


class Box(NamedTuple):
    role: str
    units: int
    middle: int


@dataclass(frozen=True)
class Block:
    row: Document
    needed: int
    boxes: list[Box]
    joint: str  # "V" for a voter, "S" for a switch, "2/3" for k out of n
    single_point: bool

    @property
    def spares(self) -> int:
        return int(self.row["units"]) - self.needed

    @property
    def top(self) -> int:
        return self.boxes[0].middle

    @property
    def bottom(self) -> int:
        return self.boxes[-1].middle


@dataclass(frozen=True)
class Diagram:
    blocks: list[Block]
    height: int

    @property
    def roles(self) -> list[tuple[str, str]]:
        drawn = {box.role for block in self.blocks for box in block.boxes}
        return [(role, name) for role, name in ROLES.items() if role in drawn]

    @property
    def joints(self) -> set[str]:
        return {block.joint for block in self.blocks}

    @property
    def has_single_points(self) -> bool:
        return any(block.single_point for block in self.blocks)

    @property
    def schemes(self) -> list[tuple[str, str]]:
        used = {block.row["scheme"] for block in self.blocks if block.spares}
        return [words for scheme, words in SCHEMES.items() if scheme in used]


def roles_of(scheme: str, units: int, required: int) -> dict[str, int]:
    """How many units play each role at the start of the mission."""
    roles = KINDS[scheme].roles(required, units) if units > required else Roles(needed=units)
    return {role: count for role, count in roles._asdict().items() if count}


def diagram_of(design: Design, start: int, stop: int) -> Diagram:
    """Of the design's rows from `start` up to `stop`."""
    rows, reviewed = design.result["design"][start:stop], design.review["rows"][start:stop]
    single_points = {point["row"] for point in design.review["single_points"]}
    roles = [
        roles_of(row["scheme"], row["units"], figures["required"])
        for row, figures in zip(rows, reviewed, strict=True)
    ]
    stacks = [_stack(counts) for counts in roles]
    height = max(BOX_PITCH * max(map(len, stacks)) + 4, LEAST_HEIGHT)
    blocks = []
    for at, (row, counts, stack) in enumerate(zip(rows, roles, stacks, strict=True), start):
        if not stack:  # It is left out.
            continue
        top = (height - BOX_PITCH * (len(stack) - 1)) // 2
        boxes = [Box(role, units, top + BOX_PITCH * i) for i, (role, units) in enumerate(stack)]
        blocks.append(Block(row, counts["needed"], boxes, _joint(row, counts), at in single_points))
    return Diagram(blocks, height)


def _stack(counts: dict[str, int]) -> list[tuple[str, int]]:
    if sum(counts.values()) > MOST_BOXES:
        return list(counts.items())
    return [(role, 1) for role, count in counts.items() for _ in range(count)]


def _joint(row: Document, counts: dict[str, int]) -> str:
    if len(counts) > 1 and (mark := JOINT_MARKS[KINDS[row["scheme"]].joint]):
        return mark
    # Bare parallel lines would say that one unit is enough.
    needed, units = counts["needed"], row["units"]
    if needed > 1:
        return f"{needed}/{units}" if units < 10 else "k/n"
    return ""
