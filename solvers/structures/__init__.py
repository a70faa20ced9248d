"""Structures: how the subsystems' losses combine into the system's."""

from functools import lru_cache

from pydantic import TypeAdapter

from solvers.documents.blocks import Block, names_in
from solvers.documents.problem import Problem
from solvers.structures.block_diagram import BlockDiagram
from solvers.structures.compiling import compile_blocks
from solvers.structures.modules import PERFECT
from solvers.structures.series import SERIES
from solvers.structures.structure import Structure

__all__ = ["SERIES", "BlockDiagram", "Structure", "diagram_of", "is_plain_series", "structure_of"]

BLOCK: TypeAdapter[Block] = TypeAdapter(Block)


def structure_of(problem: Problem) -> Structure:
    """A series is a series however it is written."""
    if problem.structure is None:
        return SERIES
    diagram = diagram_of(problem)
    return SERIES if diagram.is_series else diagram


def is_plain_series(problem: Problem) -> bool:
    """Whether losses add up and every choice is free, as the zero-one model needs."""
    return structure_of(problem) is SERIES and not any(s.same_as for s in problem.subsystems)


def diagram_of(problem: Problem) -> BlockDiagram:
    """Raises `TooLarge`, but not for a problem that has been validated."""
    if problem.structure is None:
        return BlockDiagram(PERFECT, set(), len(problem.subsystems))
    text = BLOCK.dump_json(problem.structure, by_alias=True, exclude_unset=True)
    return _compiled(text, tuple(subsystem.name for subsystem in problem.subsystems))


@lru_cache(maxsize=16)
def _compiled(text: bytes, names: tuple[str, ...]) -> BlockDiagram:
    """Every solve, evaluation and page of one revision asks for the same."""
    block, index = BLOCK.validate_json(text), {name: i for i, name in enumerate(names)}
    named = {index[name] for name in names_in(block)}
    return BlockDiagram(compile_blocks(block, index), named, len(names))
