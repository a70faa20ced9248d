"""Measures: what it means for a system to work. A measure gives each option its loss."""

from solvers.documents.problem import Problem
from solvers.measures.availability import AVAILABILITY
from solvers.measures.measure import Measure
from solvers.measures.mission import MISSION
from solvers.measures.repaired_mission import REPAIRED_MISSION
from solvers.measures.safety import SAFETY

__all__ = ["AVAILABILITY", "MISSION", "SAFETY", "Measure", "measure_of"]

_MEASURES = {m.key: m for m in (MISSION, REPAIRED_MISSION, AVAILABILITY, SAFETY)}


def measure_of(problem: Problem) -> Measure:
    return _MEASURES[problem.measure_key]
