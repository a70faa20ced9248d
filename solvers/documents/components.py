"""The components of a part in a document that may be unfinished."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from solvers.base.decimals import EXACT, as_written, plain_number

Node = Mapping[str, Any]


def components_in(part: Node, depth: int = 1) -> Iterator[tuple[int, Any]]:
    """Each component with its depth from 1, an assembly before what it holds."""
    for component in part.get("components") or []:
        yield depth, component
        yield from components_in(component, depth + 1)


def summed_uses(part: Node) -> dict[str, Any]:
    """What one unit uses: its own `uses`, and those of its components."""
    if not part.get("components"):
        return dict(part.get("uses") or {})
    return {name: plain_number(float(total)) for name, total in _exact_uses(part).items()}


def _exact_uses(part: Node) -> dict[str, Decimal]:
    own = (part.get("uses") or {}).items()
    totals = {name: as_written(use) for name, use in own if isinstance(use, int | float)}
    for component in part.get("components") or []:
        for name, use in _exact_uses(component).items():
            totals[name] = EXACT.fma(
                use, as_written(component.get("quantity") or 1), totals.get(name, 0)
            )
    return totals
