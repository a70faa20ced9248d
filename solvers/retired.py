"""Released names that the engine no longer uses. `moved` serves them at their old paths."""

from typing import Any, Literal

from solvers.evaluation.evaluator import Evaluation
from solvers.measures import MISSION
from solvers.schemes import KINDS

SchemeType: Any = Literal[tuple(KINDS)]
VOTING_SCHEMES = frozenset(key for key, kind in KINDS.items() if kind.joint == "voter")
allocation_loss = MISSION.precise_loss
above_floor = MISSION.above_floor
comparable_loss = MISSION.comparable_loss


def brief_figures(evaluation: Evaluation) -> dict[str, Any]:
    return evaluation.brief_figures()
