"""Designs, wherever they are held: a run's own, or one of those that an analysis lists."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache, partial
from typing import Any

from django.http import Http404

import solvers
from projects.models import RequestKey, Run, User
from projects.services.common import amounts, evaluating
from projects.services.common.capped import capped
from projects.services.common.errors import Conflict
from projects.services.common.text import NAME_LENGTH
from projects.services.documents.drafts import Document
from projects.services.runs.actions import start_run
from solvers.analysis import review
from solvers.analysis.life import life_is_quick
from solvers.documents.goals import is_mission
from solvers.documents.variants import Variant
from solvers.evaluation.given_design import ReadDesign, read_design
from solvers.vocabulary import MEASURES, format_amount, join_words

# Rows of a design: fewer are quick, and more would hold too much memory.
REMEMBERED_SIZES = range(200, 5001)


@dataclass(frozen=True)
class Listed:
    """A design as an analysis lists it. `figures` has at least its risk, totals and choices."""

    number: int
    name: str
    proof: str
    figures: Document


@dataclass(frozen=True)
class Design:
    run: Run
    number: int | None  # Its place in an analysis
    name: str
    result: Document

    @property
    def reference(self) -> str:
        """How a comparison names it: `12`, or `15.3` for the third design of run 15."""
        return f"{self.run.pk}.{self.number}" if self.number else str(self.run.pk)

    @cached_property
    def problem(self) -> solvers.Problem:
        return solvers.load_problem(self.run.problem_document)

    @cached_property
    def review(self) -> Document:
        """Efficiency, slack and importance; and the life, unless that is work for a run."""
        rows = self.result["design"]
        has_life = self.problem.mission_hours is not None and is_mission(self.problem.measure_key)
        slow = has_life and not life_is_quick(self.problem, rows)
        built = ReadDesign(read_design(self.problem, rows))
        heavy = evaluating.is_heavy(self.problem, built)
        otherwise = "Download the run's result as a workbook or as JSON."
        reviewing = partial(review, life=not slow)
        found = capped(reviewing, self.problem, built, heavy=heavy, otherwise=otherwise)
        return found | {"life_needs_a_run": slow}


def design_of(run: Run, number: int | None = None) -> Design:
    """Raises Conflict if the run has no such design to give, or Http404 for a wrong number."""
    if run.kind in Run.DESIGN_KINDS and number in (None, 1):
        if not run.has_design or run.result is None:
            raise Conflict(f"{run.label} has no design.")
        return _own_design(run, run.result)
    if number is None:
        raise Conflict(f"Run {run.pk} is an analysis. Name one of its designs, as in {run.pk}.1.")
    listed = next((entry for entry in listed_designs(run) if entry.number == number), None)
    if listed is None:
        raise Http404
    result = evaluating.evaluate(
        solvers.load_problem(run.problem_document), listed.figures["design"]
    )
    return Design(run, number, listed.name, result | {"details": {"proof": listed.proof}})


def _own_design(run: Run, result: Document) -> Design:
    """Reviewing a large design takes longer than the rest of its page, and it never changes."""
    design = Design(run, None, str(run), result)
    if len(result["design"]) in REMEMBERED_SIZES:
        remembered = _memory_of(run.pk, run.finished_at)
        if not remembered:
            remembered.update(problem=design.problem, review=design.review)
        vars(design).update(remembered)
    return design


@lru_cache(maxsize=4)
def _memory_of(pk: int, finished_at: datetime) -> dict[str, Any]:
    """The time tells a run from another that had this id before a restore."""
    return {}


def listed_designs(analysis: Run) -> Iterator[Listed]:
    found = analysis.result or {}
    given = f" This is given the locks on {join_words(found['locks'])}." if "locks" in found else ""
    for number, point in enumerate(found.get("points", []), 1):
        spend = amounts.rounded(found["resource"], point["totals"][found["resource"]])
        resource, best = amounts.name_of(found["resource"]), MEASURES[analysis.measure].best
        name = f"Best at {resource[:100]} {format_amount(spend)}"
        proof = f"Proved the {best} design for its {resource}, within the other limits."
        if any("chosen_reliability" in part for row in point["design"] for part in row["parts"]):
            proof += " With a reliability range, that is proved to 0.01%."
        yield Listed(number, name, proof + given, point)
    for entry in found.get("designs", []):
        rank = entry["rank"]
        name = "The optimum" if rank == 1 else f"Next best {rank - 1}"
        proof = f"Proved to stand in place {rank} among the designs that meet the requirements."
        yield Listed(rank, name, proof + given, entry["result"])
    for number, case in enumerate(found.get("cases", []), 1):
        if case["result"] and case["result"]["design"]:
            proof = f"{case['name']}: {case['result']['details']['proof']}"
            yield Listed(number, case["name"], proof, case["result"])


def keep(design: Design, actor: User, name: str = "", request_key: RequestKey | None = None) -> Run:
    """Make it a run of its own, under the inputs that it was found for."""
    return start_run(
        design.run.system,
        actor,
        kind=Run.EVALUATE,
        params={"design": choices_of(design.result["design"])},
        name=name or design.name[:NAME_LENGTH],
        revision=design.run.revision,
        overrides=design.run.other_requirements,
        request_key=request_key,
    )


def choices_of(rows: list[Document]) -> list[Document]:
    """A result's rows without the figures that follow from them."""
    chosen = ("part", "units", "upgrade_steps", "chosen_reliability")
    return [
        {key: row[key] for key in ("subsystem", "repeat", "scheme")}
        | {key: row[key] for key in Variant._fields if key in row}
        | {"parts": [{key: part[key] for key in chosen if key in part} for part in row["parts"]]}
        for row in rows
    ]
