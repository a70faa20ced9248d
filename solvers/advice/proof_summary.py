"""A method's working, with a sentence for why it ran and one for what it proved."""

from __future__ import annotations

from typing import Any

from solvers.base.tolerances import HUGE, OPTIMAL_GAP, TINY
from solvers.documents.result import Status
from solvers.evaluation.evaluator import Evaluation
from solvers.evaluation.requirements import Requirements
from solvers.methods.outcome import Outcome
from solvers.options.table import LOSS
from solvers.vocabulary import MEASURES, METHODS, format_probability

_PROOFS = {
    "formula": "the formulas for identical components, with every comparison decided exactly",
    "bound": "the Lagrangian bound alone",
    "dp": "the Lagrangian bound, and dynamic programming over every design close enough to it",
    "branching": "branch and bound, with a Lagrangian bound at each node",
    "milp": "zero-one programming in HiGHS",
    "exact": "a search in exact arithmetic, because a design lay on the very edge of a limit",
    "blocks": "the block diagram's modules, and branch and bound over what they leave open",
    "branch": "Lagrangian bounds over cells of the reliability ranges",
}


def describe_working(
    outcome: Outcome, aim: Requirements, status: Status, asked: str
) -> dict[str, Any]:
    details = dict(outcome.details)
    method, passed_over = details.pop("method"), details.pop("passed_over", None)
    if asked != "auto":
        why = f"{METHODS[method][0]} was asked for."
    elif passed_over:
        why = f"{METHODS[method][0]} is the fastest exact method for this problem. {passed_over}"
    else:
        why = "All units are alike, so the formulas for identical components apply."
    words = {"why": why, "proof": _proof(outcome, aim, status)}
    if outcome.best is None:
        return words | details
    value = outcome.best.value(aim)
    details["objective"] = {
        "of": aim.minimize or aim.measure.loss_name,
        "value": value,
        "bound": min(outcome.bound, value),
    }
    if details["path"] not in ("formula", "blocks"):
        details["multipliers"] = price_sentences(outcome.prices, outcome.best, aim)
    return words | details


def _proof(outcome: Outcome, aim: Requirements, status: Status) -> str:
    how = _PROOFS[outcome.details["path"]]
    if "core_options" in outcome.details and outcome.details["path"] == "milp":
        how = "the Lagrangian bound, and HiGHS on the options that it leaves"
    if outcome.details.get("highs_overruled"):
        how += " (HiGHS alone missed the optimum)"
    if status == "unknown":
        return "The search stopped before it found a design or proved that there is none."
    if status == "infeasible":
        return f"Proved infeasible by {how}."
    gap, measure = outcome.gap(aim), aim.minimize or aim.measure.loss_name
    within = f"no design is better by more than {100 * gap:.2g}% in {measure}"
    if status == "feasible":
        return f"The search stopped early. It is proved that {within}."
    return f"Proved optimal by {how}" + (f": {within}." if gap > OPTIMAL_GAP else ".")


def tie_warnings(outcome: Outcome, aim: Requirements) -> list[str]:
    if not outcome.ties_open or not (aim.minimize or aim.tie):
        return []
    rival = (
        f"of the same {aim.minimize} may be {MEASURES[aim.measure.key].better}"
        if aim.minimize
        else f"that is just as reliable may use less {aim.tie}"
    )
    return [
        f"The optimum is proved, but the search among its ties did not finish: a design {rival}."
    ]


def price_sentences(
    prices: dict[str, float], best: Evaluation, aim: Requirements
) -> list[dict[str, Any]]:
    """Each multiplier, and what it means at the margin."""
    rows, measure = [], aim.measure
    fails = MEASURES[measure.key].fails_in_text
    limited = [name for name in aim.limits if name != aim.minimize]
    for name in [*limited, *([] if aim.target is None else [LOSS])]:
        price = min(prices.get(name, 0.0), HUGE)
        if name == LOSS:
            tighter = (
                price * 0.01 * float(aim.target or 0) / max(measure.works_of(aim.target_loss), TINY)
            )
            price_words = (
                f"{'An' if fails[0] == 'u' else 'A'} {fails} 1% lower takes about {tighter:.3g} "
                f"more {aim.minimize}."
            )
        elif aim.minimize:
            price_words = f"One more unit of {name} saves about {price:.3g} in {aim.minimize}."
        else:
            lower = measure.works_of(best.loss) * measure.failure_of(min(price, best.loss))
            gain = format_probability(float(f"{lower:.3g}"))
            price_words = f"One more unit of {name} lowers the {fails} by about {gain}."
        if not price:
            price_words = (
                f"More {name} buys nothing at the margin."
                if name
                else "The target does not bind at the margin."
            )
        rows.append({"resource": name or None, "value": price, "meaning": price_words})
    return rows
