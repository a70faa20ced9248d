"""A cell's text as its reader sees it: without what is struck out, and with raised marks raised."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from solvers.formats.sheets.grid import Cell, Unusable

_RAISED = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")
STRUCK = "is struck out; give the value that holds, or leave the row out"


class Look(NamedTuple):
    struck: bool = False
    raised: bool = False


def visible_text(runs: Iterable[tuple[str, Look]]) -> Cell:
    """Run together, 42000 and a footnote's 1 would be 420001."""
    kept, struck = "", ""
    for text, look in runs:
        if look.struck:
            struck += text
            # What stood between two digits must not join them.
            kept += " ~ " if kept[-1:].isdigit() else ""
        elif look.raised and text.strip():
            raised = text.strip().translate(_RAISED)
            kept += raised if raised[0] != text.strip()[0] or raised in "®™" else f"^{raised}"
        else:
            kept += text
    if struck.strip() and not kept.strip():
        return Unusable(struck.strip(), STRUCK)
    return (kept.strip().removesuffix("~") if struck else kept).strip()


def struck_out(cell: Cell) -> Cell:
    return cell if cell == "" else Unusable(str(cell), STRUCK)


def is_struck(cell: Cell) -> bool:
    return isinstance(cell, Unusable) and cell.reason == STRUCK
