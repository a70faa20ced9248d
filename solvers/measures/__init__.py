"""Measures: what it means for a system to work. A measure gives each option its loss."""

from solvers.documents.problem import Problem
from solvers.measures.measure import Measure
from solvers.measures.mission import MISSION

__all__ = ["MISSION", "Measure", "measure_of"]


def measure_of(problem: Problem) -> Measure:
    return MISSION
