"""Finding and ordering stored runs, in a number of queries that does not grow with them."""

import math
from collections.abc import Sequence

from django.db.models import Case, F, Max, Q, QuerySet, Value, When
from django.db.models.functions import Lower, NullIf

from projects.models import Revision, Run, System
from projects.services.common.text_search import containing
from solvers.documents.goals import GOAL_WORDS, measure_key

REVISIONS_IN_TREND = 100
KINDS = {
    "": ("Solved and kept designs", Q(kind__in=Run.DESIGN_KINDS)),
    "solved": ("Solved", Q(kind=Run.SOLVE)),
    "kept": ("Kept designs", Q(kind=Run.EVALUATE)),
    "analyses": ("Analyses", ~Q(kind__in=Run.DESIGN_KINDS)),
}
OUTCOMES = {
    "": ("Any", Q()),
    "optimal": ("Proved optimal", Q(status="optimal")),
    "met": ("Meets requirements", Q(status__in=("optimal", "feasible"))),
    "infeasible": ("Infeasible, or misses them", Q(status="infeasible")),
    "active": ("Waiting or running", Q(state__in=Run.ACTIVE_STATES)),
    "none": (
        "No answer, failed or cancelled",
        Q(status="unknown") | Q(state__in=(Run.State.FAILED, Run.State.CANCELLED)),
    ),
}
ORDERS = {
    "": ("Newest first", F("id").desc()),
    "oldest": ("Oldest first", F("id").asc()),
    "name": ("Name", NullIf(Lower("name"), Value("")).asc(nulls_last=True)),
    "risk": ("Most reliable first", F("failure_probability").asc(nulls_last=True)),
    "revision": ("Latest revision first", F("revision__number").desc()),
}
BY_RISK, BY_RESOURCE = "risk", "least:"


def matching(
    runs: QuerySet[Run],
    *,
    term: str = "",
    kind: str = "",
    outcome: str = "",
    revision: int | None = None,
    starred: bool = False,
    current: bool = False,
) -> QuerySet[Run]:
    runs = runs.filter(KINDS[kind][1], OUTCOMES[outcome][1])
    if term:
        number = term.lower().removeprefix("run").strip()
        by_number = Q()
        if number.isdecimal() and len(number) < 10:
            by_number = Q(number=int(number)) | Q(number=None, pk=int(number))
        names = ("name", "system__name", "created_by__username")
        runs = runs.filter(
            Q(*(containing(name, term) for name in names), _connector=Q.OR) | by_number
        )
    if revision:
        runs = runs.filter(revision__number=revision)
    if starred:
        runs = runs.filter(starred=True)
    if current:
        runs = runs.filter(revision__answer_digest=F("system__revision__answer_digest"))
    return runs


def ordered_ids(runs: QuerySet[Run], order: str) -> Sequence[int] | QuerySet[Run, int]:
    """`order` is a key of ORDERS, or BY_RESOURCE and a resource's name."""
    if order in ORDERS:
        groups = by_measure(runs) if order == BY_RISK else []
        return runs.order_by(*groups, ORDERS[order][1], "-id").values_list("pk", flat=True)
    # Totals are stored as text, which the database cannot order by.
    resource = order.removeprefix(BY_RESOURCE)
    totals = dict(runs.values_list("pk", "totals"))
    return sorted(totals, key=lambda pk: totals[pk].get(resource, math.inf))


def revisions_by_measure(runs: QuerySet[Run]) -> dict[str, list[int]]:
    """The ids of these runs' revisions, under each measure that has any."""
    revisions = Revision.objects.filter(pk__in=runs.order_by().values("revision"))
    found: dict[str, list[int]] = {key: [] for key in GOAL_WORDS}
    for pk, head in revisions.values_list("pk", "head"):
        found[measure_key(head)].append(pk)
    return {key: ids for key, ids in found.items() if ids}


def by_measure(runs: QuerySet[Run]) -> list[Case]:
    """What to order by before the failure probability, which ranks only within one measure."""
    groups = list(revisions_by_measure(runs).values())
    later = [When(revision__in=ids, then=at) for at, ids in enumerate(groups) if at]
    no_design = When(failure_probability=None, then=len(groups))
    return [Case(no_design, *later, default=0)] if later else []


def for_a_list(ids: Sequence[int]) -> list[Run]:
    """These runs in this order, with what a list shows of each and without their documents."""
    runs = Run.objects.defer("params").select_related("created_by")
    found = runs.prefetch_related("revision", "system__revision", "system__review").in_bulk(ids)
    return [found[pk] for pk in ids if pk in found]


def trend(system: System) -> list[Run]:
    """For each of the latest revisions that were solved as saved, the last answer. Oldest first."""
    answers = system.runs.filter(kind=Run.SOLVE, overrides={}).exclude(status__in=("", "unknown"))
    last = answers.values("revision").annotate(last=Max("id")).order_by("-revision")
    return for_a_list([row["last"] for row in last[:REVISIONS_IN_TREND]][::-1])
