"""The zero-one model in the LP format that HiGHS, CBC, SCIP, Gurobi and CPLEX read."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Floats
from solvers.base.errors import printable
from solvers.documents.allocation import Allocation
from solvers.documents.problem import Problem, Subsystem
from solvers.documents.variants import Variant, variants_of
from solvers.exports.measure_tables import describe_choices
from solvers.exports.zero_one_model import ZeroOneModel, zero_one_model
from solvers.vocabulary import with_unit

# Some readers take no line of over 255 characters.
_TERMS_A_LINE = 5
_LONGEST_COMMENT = 240
# Solvers drop such coefficients with a warning. They are under 1e-12 of the whole loss.
_NEGLIGIBLE = 1e-9
# What the loss is, and how the figure follows from it.
_MISSION_LOSS = ("-ln R", "The reliability R is exp(-loss).")
_LOSSES = {
    "availability": ("-ln A", "The availability A is exp(-loss)."),
    "pfd": ("PFD", "The PFD is the loss itself, up to 1."),
}


class _Sum(NamedTuple):
    """A sum over the variables, and its bound, both multiplied by 10^power."""

    what: str
    coefficients: Floats
    power: int
    bound: float | None

    def describe(self) -> str:
        return f"{self.what}, times 1e{self.power}"


def write_lp(problem: Problem) -> bytes:
    model = zero_one_model(problem)
    return "".join(f"{line}\n" for line in _lines(model)).encode("ascii", "backslashreplace")


def _lines(model: ZeroOneModel) -> Iterator[str]:
    subsystems, measure = model.problem.subsystems, model.problem.measure_key
    variants = [variants_of(subsystem, measure) for subsystem in subsystems]
    groups: dict[int, list[str]] = defaultdict(list)
    names = []
    for option in model.options:
        group = groups[option.subsystem]
        group.append(f"x{option.subsystem + 1}_{len(group) + 1}")
        names.append(group[-1])
    loss = _loss(model)
    objective = _use(model, model.minimize) if model.minimize else loss
    rows = {f"limit{i}": _use(model, name) for i, name in enumerate(model.limits, 1)}
    if model.minimize:
        rows["target"] = loss

    yield _comment(f"Ninefold: {printable(model.problem.name)}")
    yield _comment(f"Objective: {objective.describe()}")
    yield _comment(f"Solve with the gap set to 0. {_LOSSES.get(measure, _MISSION_LOSS)[1]}")
    yield _comment("A loss too great for any optimum is cut down, and stays too great.")
    yield from (_comment(f"{row}: {total.describe()}") for row, total in rows.items())
    yield _comment("xS_N counts the copies of subsystem S that are built as its option N:")
    for name, option in zip(names, model.options, strict=True):
        variant = variants[option.subsystem][option.variant]
        yield _comment(f"{name}: {_describe(subsystems[option.subsystem], option, variant)}")

    yield "Minimize"
    yield from _row("objective", _terms(objective.coefficients, names))
    yield "Subject To"
    for i, subsystem in enumerate(subsystems):
        terms = [f"+ {name}" for name in groups[i]] or [f"0 {names[0]}"]
        yield from _row(f"pick{i + 1}", terms, f"= {subsystem.repeat}")
    for row, total in rows.items():
        yield from _row(row, _terms(total.coefficients, names), f"<= {total.bound!r}")
    for section, repeated in (("Binary", False), ("General", True)):
        members = [n for i in groups if (subsystems[i].repeat > 1) == repeated for n in groups[i]]
        if members:
            yield section
            yield from _wrapped(members)
    yield "End"


def _power_for(size: float) -> int:
    """Solvers' tolerances are absolute, so each sum is brought to some thousands."""
    return min(300, 3 - math.floor(math.log10(size))) if size > 0 else 0


def _loss(model: ZeroOneModel) -> _Sum:
    positive = model.loss[(model.loss > 0) & np.isfinite(model.loss)]
    size = model.loss_size
    if not size:
        # With no design there is no loss to go by; with a perfect one, any loss is too great.
        size = float((np.max if size is None else np.min)(positive)) if len(positive) else 1.0
    power = _power_for(size)
    bound = None if model.max_loss is None else float(model.max_loss) * 10.0**power
    scaled = np.minimum(model.loss, 2 * size) * 10.0**power
    loss, _ = _LOSSES.get(model.problem.measure_key, _MISSION_LOSS)
    return _Sum(f"the loss {loss}", np.where(scaled > _NEGLIGIBLE, scaled, 0), power, bound)


def _use(model: ZeroOneModel, resource: str) -> _Sum:
    uses, limit = model.uses[resource], model.limits.get(resource)
    name = printable(with_unit(resource, model.problem.resource_units), 100)
    size = limit or float(uses.max())
    # Whole amounts are safe from a tolerance; others are scaled until a small excess shows.
    is_whole = size % 1 == 0 and size <= 1e9 and not (uses % 1).any()
    power = 0 if is_whole else _power_for(size) + 2
    bound = None if limit is None else float(limit) * 10.0**power
    return _Sum(f"the total {name}", uses * 10.0**power, power, bound)


def _describe(subsystem: Subsystem, option: Allocation, variant: Variant) -> str:
    parts = ", ".join(
        f"{units} x {printable(subsystem.parts[part].name, 40)}" for part, units in option.parts
    )
    if option.steps:
        parts += f", {option.steps} upgrade steps"
    parts = ", ".join([parts, *describe_choices(variant.keys(subsystem, option.units))])
    return f"{printable(subsystem.name, 40)}, {subsystem.schemes[option.scheme].type}, {parts}"


def _comment(text: str) -> str:
    return "\\ " + text.encode("ascii", "backslashreplace").decode()[:_LONGEST_COMMENT]


def _terms(coefficients: Floats, names: Sequence[str]) -> list[str]:
    pairs = zip(coefficients.tolist(), names, strict=True)
    return [f"+ {value!r} {name}" for value, name in pairs if value] or [f"0 {names[0]}"]


def _row(name: str, terms: Sequence[str], bound: str = "") -> Iterator[str]:
    yield f" {name}:"
    yield from _wrapped([*terms, bound] if bound else terms)


def _wrapped(terms: Sequence[str]) -> Iterable[str]:
    starts = range(0, len(terms), _TERMS_A_LINE)
    return ("  " + " ".join(terms[start : start + _TERMS_A_LINE]) for start in starts)
