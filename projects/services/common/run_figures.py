"""A design's main figures in its measure's words, for lists that never load a result."""

from projects.models import Run
from projects.services.documents.drafts import Document
from solvers.base.tolerances import HUGE, LOSS_ERROR
from solvers.documents.goals import LIFE_CYCLE_COST, MINUTES_PER_YEAR
from solvers.vocabulary import sil_band

MAIN_FIGURES = (
    *("availability", "unavailability", "downtime_minutes_per_year"),
    *("pfd", "risk_reduction", "sil"),
    LIFE_CYCLE_COST,
)


def main_figures(result: Document) -> Document:
    return {key: result[key] for key in MAIN_FIGURES if key in result}


def figures_in_measure(run: Run) -> Document:
    """`main_figures` of its result, from what the run's own row holds."""
    figures: Document = {}
    if (failure := run.failure_probability) is None:
        return figures
    if run.measure == "availability":
        figures = {"availability": run.reliability, "unavailability": failure}
        figures["downtime_minutes_per_year"] = failure * MINUTES_PER_YEAR
    elif run.measure == "pfd":
        reduction = min(1 / failure, HUGE) if failure else None
        figures = {"pfd": failure, "risk_reduction": reduction, "sil": sure_sil(failure)}
    if run.life_cycle_cost is not None:
        figures[LIFE_CYCLE_COST] = run.life_cycle_cost
    return figures


def sure_sil(pfd: float) -> int:
    """A PFD that only rounding puts under a band's bound does not get that band."""
    return sil_band(pfd * (1 + LOSS_ERROR))
