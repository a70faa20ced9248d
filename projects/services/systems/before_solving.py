"""What a system's page says before any run: the bare system, and what is missing."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import solvers
from projects.models import Revision
from projects.services.common import evaluating
from projects.services.common.amounts import amounts_of
from projects.services.common.errors import TooMuchWork
from projects.services.documents.drafts import Document, items_of, resources_of
from projects.services.documents.references import kept_sound
from solvers.advice.structure_warnings import structure_warnings
from solvers.documents.goals import measure_key
from solvers.documents.twins import leader_names
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.requirements import Requirements
from solvers.options.unit_counts import UnitCounts

from .current_design import Spend, spending
from .editing import Spot
from .fault_labels import PlainFault, in_plain_words

NO_LIMIT = "needs a limit or a target, or else spares could be added for ever"
FREE = "could take spares for ever: set its Max units, or limit a resource that its parts use"


@dataclass(frozen=True)
class Bare:
    """The required units of each subsystem's first part, with no spares and no upgrades."""

    failure_probability: float | None
    spends: list[Spend]
    left_out: int
    measure: str = "reliability"


@dataclass(frozen=True)
class Overview:
    bare: Bare | None
    faults: list[PlainFault]
    obstacles: dict[str, str | None]  # By method: why it does not apply.
    warnings: list[str] = field(default_factory=list)  # About the structure


def overview_of(revision: Revision) -> Overview:
    return _overview(revision, revision.digest)


@lru_cache(maxsize=64)
def _overview(revision: Revision, digest: str) -> Overview:
    """A revision never changes. The digest tells two apart if a restored backup reuses an id."""
    document = Revision.objects.get(pk=revision.pk).document
    try:
        problem = solvers.load_problem(document)
    except solvers.ProblemError as error:
        faults = [in_plain_words(fault, document) for fault in error.faults]
        return Overview(_bare_of_finished(document, error.faults), faults, {})
    obstacles = {method: solvers.method_obstacle(problem, method) for method in solvers.METHODS}
    # The formulas for identical components take any count of units.
    faults = _unbounded(problem, document) if obstacles["identical"] else []
    return Overview(_bare(problem, document), faults, obstacles, structure_warnings(problem))


def _unbounded(problem: solvers.Problem, document: Document) -> list[PlainFault]:
    """Where the solver would find nothing to stop it from adding spares."""
    if all(subsystem.most_units for subsystem in problem.subsystems):
        return []
    catalog, aim = Catalog(problem), Requirements.of(problem)
    try:
        UnitCounts(catalog, aim)
    except solvers.ProblemError as error:
        if not aim.limits and not aim.minimize:
            return [PlainFault("The goal", NO_LIMIT, Spot(), "")]
        return [replace(in_plain_words(fault, document), message=FREE) for fault in error.faults]
    return []


def bare_system(document: Document) -> Bare | None:
    """Of a document that may be unfinished."""
    try:
        return _bare(solvers.load_problem(document), document)
    except solvers.ProblemError as error:
        return _bare_of_finished(document, error.faults)


def _bare_of_finished(document: Document, faults: list[solvers.Fault]) -> Bare | None:
    unfinished = {fault.path[:2] for fault in faults}
    subsystems = enumerate(items_of(document, "subsystems"))
    sound = [item for i, item in subsystems if ("subsystems", i) not in unfinished]
    leader = leader_names({item["name"]: item["same_as"] for item in sound if item.get("same_as")})
    with_parts = {item["name"] for item in sound} - leader.keys()
    finished = {
        "mission_hours": document.get("mission_hours"),
        "measure": measure_key(document),
        "life_cycle": None if _at_fault("life_cycle", faults) else document.get("life_cycle"),
        "structure": document.get("structure"),
        "subsystems": [s for s in sound if leader.get(s["name"], s["name"]) in with_parts],
    }
    try:
        return _bare(solvers.load_problem(kept_sound(document, finished)), document)
    except solvers.ProblemError:
        return None


def _at_fault(key: str, faults: list[solvers.Fault]) -> bool:
    return any(fault.path[:1] == (key,) for fault in faults)


def _bare(problem: solvers.Problem, document: Document) -> Bare | None:
    try:
        result = evaluating.evaluate(problem, solvers.bare_design(problem))
    except (solvers.ProblemError, TooMuchWork):
        return None
    return Bare(
        result["failure_probability"],
        spending(document, amounts_of(result), resources_of(document)),
        left_out=len(document["subsystems"]) - len(problem.subsystems),
        measure=problem.measure_key,
    )
