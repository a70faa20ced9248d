"""What a structure may not mean to say."""

from __future__ import annotations

from solvers.documents.problem import Problem
from solvers.structures import diagram_of
from solvers.vocabulary import join_words


def structure_warnings(problem: Problem) -> list[str]:
    if problem.structure is None:
        return []
    diagram, warnings = diagram_of(problem), []
    if names := [problem.subsystems[i].name for i in diagram.unnamed]:
        taken = "they are" if len(names) > 1 else "it is"
        warnings.append(
            f"The structure does not name {join_words(names)}, so {taken} in series with it."
        )
    if names := [problem.subsystems[i].name for i in diagram.idle]:
        subject = "they do" if len(names) > 1 else "it does"
        warnings.append(
            f"{join_words(names)} cannot matter: the system is the same whatever {subject}."
        )
    return warnings
