"""A block diagram from a parts list's column of groups, as in `Feeds / Feed A`.

The outermost name is a parallel group, the next a path in series within it, and so on by turns.
A name may end in (series), (parallel) or a vote such as (2oo3). A semicolon parts the groups of a
subsystem that several share.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from solvers.base.errors import printable
from solvers.base.size_limits import MAX_NESTING
from solvers.formats.sheets.assembly import Assembler, Origin
from solvers.formats.sheets.values import read_vote

_LEVELS = re.compile(r"\s+/\s+|\s*[>›]\s*")
_QUALIFIED = re.compile(r"(.*\S)\s*\(([^()]*)\)")


@dataclass
class _Group:
    name: str
    origin: Origin
    usual: str
    stated: str | tuple[int, int | None] | None = None
    members: dict[object, _Group | str] = field(default_factory=dict)


def structure_of_groups(subsystems: list[dict[str, Any]], assembler: Assembler) -> Any:
    """Takes the column's values out of the subsystems. None if it has none."""
    top, grouped = _Group("", (0, None), "series"), False
    for i, subsystem in enumerate(subsystems):
        if (text := subsystem.pop("parallel_group", None)) is None:
            top.members[i] = subsystem["name"]
            continue
        origin, grouped = assembler.origins["subsystems", i, "parallel_group"], True
        for path in text.split(";"):
            try:
                _find(top, _LEVELS.split(path.strip()), origin).members[i] = subsystem["name"]
            except ValueError as error:
                assembler.findings.fault(*origin, str(error))
    if not grouped:
        return None
    blocks = [_block(member, assembler) for member in top.members.values()]
    return blocks[0] if len(blocks) == 1 else {"series": blocks}


def _find(group: _Group, names: list[str], origin: Origin) -> _Group:
    if len(names) >= MAX_NESTING or not all(names):
        raise ValueError(f'needs 1 to {MAX_NESTING - 1} names of groups, as in "Feeds / Feed A"')
    for depth, text in enumerate(names):
        name, stated = _read_name(text)
        new = _Group(name, origin, "series" if depth % 2 else "parallel")
        found = group.members.setdefault(name.casefold(), new)
        assert isinstance(found, _Group)
        if stated and found.stated not in (None, stated):
            raise ValueError(f'joins "{printable(name)}" otherwise than an earlier row does')
        group, found.stated = found, stated or found.stated
    return group


def _read_name(text: str) -> tuple[str, str | tuple[int, int | None] | None]:
    if match := _QUALIFIED.fullmatch(text[:300]):
        if (word := match[2].strip().lower()) in ("series", "parallel"):
            return match[1], word
        if vote := read_vote(word):
            if not vote[0]:
                raise ValueError(f'has "{printable(word)}"; write how many must work, as in (2oo3)')
            return match[1], vote[:2]
    return text, None


def _block(member: _Group | str, assembler: Assembler) -> Any:
    if isinstance(member, str):
        return member
    blocks = [_block(inner, assembler) for inner in member.members.values()]
    joint, name = member.stated or member.usual, printable(member.name)
    if joint == "parallel" and len(blocks) == 1:
        message = (
            f'"{name}" has one member, so nothing is in parallel; give the subsystems that back '
            'each other up one name, and write paths as "Feeds / Feed A"'
        )
        assembler.findings.fault(*member.origin, message)
    if isinstance(joint, str):
        return {"name": member.name, joint: blocks}
    needed, listed = joint
    if needed > len(blocks) or listed not in (None, len(blocks)):
        assembler.findings.fault(
            *member.origin, f'"{name}" has {len(blocks)} members, not {listed or needed}'
        )
    return {"name": member.name, "at_least": min(needed, len(blocks)), "of": blocks}
