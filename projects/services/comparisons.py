"""Designs side by side. The first is the baseline."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from projects.models import Run

from .changes import diff_documents
from .documents import Document
from .errors import Conflict, Refused

FEWEST, MOST = 2, 6


@dataclass(frozen=True)
class Alternative:
    run: Run
    failure_probability_difference: float
    total_differences: dict[str, float]
    dominated_by: list[int]
    differing_subsystems: list[str]
    input_changes: list[Document]


def compare_runs(runs: Sequence[Run]) -> list[Alternative]:
    if not FEWEST <= len({run.pk for run in runs}) == len(runs) <= MOST:
        raise Refused(f"Give {FEWEST} to {MOST} different runs.", "ids")
    for run in runs:
        if not run.has_design:
            raise Conflict(f"Run {run.pk} has no design to compare.", "ids")
    baseline = runs[0]
    return [
        Alternative(
            run=run,
            failure_probability_difference=_risk(run) - _risk(baseline),
            total_differences={
                name: run.totals.get(name, 0) - baseline.totals.get(name, 0)
                for name in baseline.totals | run.totals
            },
            dominated_by=[other.pk for other in runs if _dominates(other, run)],
            differing_subsystems=_differing(_allocations(baseline), _allocations(run)),
            input_changes=[
                asdict(change)
                for change in diff_documents(baseline.problem_document, run.problem_document)
            ],
        )
        for run in runs
    ]


def _risk(run: Run) -> float:
    assert run.failure_probability is not None
    return run.failure_probability


def _dominates(one: Run, other: Run) -> bool:
    if one.totals.keys() != other.totals.keys():
        return False
    pairs = [(_risk(one), _risk(other)), *((one.totals[n], other.totals[n]) for n in one.totals)]
    return all(a <= b for a, b in pairs) and any(a < b for a, b in pairs)


def _allocations(run: Run) -> dict[str, set[object]]:
    allocations = defaultdict(set)
    for row in (run.result or {})["design"]:
        parts = frozenset(
            (part["part"], part["units"], part["upgrade_steps"], part.get("chosen_reliability"))
            for part in row["parts"]
        )
        allocations[row["subsystem"]].add((row["repeat"], row["scheme"], parts))
    return dict(allocations)


def _differing(one: dict[str, set[object]], other: dict[str, set[object]]) -> list[str]:
    return [name for name in one | other if one.get(name) != other.get(name)]
