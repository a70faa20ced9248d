import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: str
    target: str = ""
    met: bool = True


def none_of(name: str, count: int) -> Figure:
    return Figure(name, f"{count:,}", "0", count == 0)


def duration(name: str, seconds: float, under: float | None = None) -> Figure:
    value = f"{1000 * seconds:,.0f} ms"
    if under is None:
        return Figure(name, value)
    return Figure(name, value, f"under {1000 * under:,.0f} ms", seconds < under)


def percentile(samples: Sequence[float], rank: int) -> float:
    """By nearest rank, so the figure is always one that was measured."""
    return sorted(samples)[math.ceil(len(samples) * rank / 100) - 1]


def table(columns: Mapping[str, Sequence[Figure]]) -> str:
    rows = [["Measure", "Target", *columns], ["---", "---", *("---:" for _ in columns)]]
    for figures in zip(*columns.values(), strict=True):
        values = [figure.value + ("" if figure.met else " (missed)") for figure in figures]
        rows.append([figures[0].name, figures[0].target, *values])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
