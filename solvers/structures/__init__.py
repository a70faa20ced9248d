"""Structures: how the subsystems' losses combine into the system's."""

from solvers.documents.problem import Problem
from solvers.structures.series import SERIES
from solvers.structures.structure import Structure

__all__ = ["SERIES", "Structure", "structure_of"]


def structure_of(problem: Problem) -> Structure:
    return SERIES
