"""Designs side by side. The address holds the whole comparison, so it can be shared."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from projects.access import SIGNED_IN, SignedInRequest, guard, visible
from projects.models import Run
from projects.services.common.amounts import heading_of, unit_of, with_amounts, worth_showing
from projects.services.decisions.comparisons import (
    FEWEST,
    MOST,
    Alternative,
    compare_designs,
    load_design,
    require_same_measure,
)
from projects.services.decisions.designs import Design
from projects.services.decisions.downloads import attachment
from projects.services.documents.drafts import Document
from projects.services.runs import history
from projects.web.shortcuts import page_of, refusals_as_messages, search_term
from solvers.documents.goals import LIFE_CYCLE_COST
from solvers.exports.csv_text import comparison_csv

from . import charts
from .measures import WORDINGS

CANDIDATES_SHOWN = 8
CHANGES_SHOWN = 50


@guard(SIGNED_IN)
def compare(request: SignedInRequest) -> HttpResponse:
    designs = _chosen(request)
    references = [design.reference for design in designs]
    baseline = request.GET.get("baseline", "")
    at = references.index(baseline) if baseline in references else 0
    link = f"{reverse('compare')}?ids={','.join(references)}" + f"&baseline={baseline}" * bool(at)
    if len(request.GET.getlist("ids")) > 1:
        return redirect(link)
    context = {
        "designs": designs,
        "ids": ",".join(references),
        "link": request.build_absolute_uri(link),
        "term": search_term(request),
        "baseline": designs[at] if designs else None,
        "candidates": _candidates(request, designs) if len(designs) < MOST else None,
    }
    if len(designs) >= FEWEST:
        context |= _comparison(request, compare_designs(designs, at), designs[at])
    return render(request, "decisions/compare.html", context)


@guard(SIGNED_IN)
def download(request: SignedInRequest) -> HttpResponse:
    if not (designs := _chosen(request)):
        return redirect("compare")
    named = [(f"{design.run.system.name}: {design.name}", design.result) for design in designs]
    return attachment(comparison_csv(named), "comparison", "csv")


def _chosen(request: SignedInRequest) -> list[Design]:
    """`ids` comes once with commas from a link, and once for each tick from a form."""
    given = ",".join(request.GET.getlist("ids")).split(",")
    references = list(dict.fromkeys(filter(None, map(str.strip, given))))
    if len(references) > MOST:
        messages.warning(request, f"A comparison holds up to {MOST} designs; these are the first.")
    designs: dict[str, Design] = {}
    for reference in references[:MOST]:
        with refusals_as_messages(request):
            design = load_design(request.user, reference)
            require_same_measure(next(iter(designs.values()), design), design)
            designs[design.reference] = design
    return list(designs.values())


def _candidates(request: SignedInRequest, designs: Sequence[Design]) -> list[Run]:
    """Of the same systems first, then of the same project; a search looks in every project."""
    term = search_term(request)
    runs = visible(request.user, Run).filter(failure_probability__isnull=False)
    if designs and not term:
        runs = runs.filter(system__project=designs[0].run.system.project_id)
    if designs:
        alike = history.revisions_by_measure(runs).get(designs[0].run.measure, [])
        runs = runs.filter(revision__in=alike)
    runs = history.matching(runs, term=term).exclude(pk__in=[d.run.pk for d in designs])
    nearest = Case(When(system__in=[d.run.system_id for d in designs], then=0), default=1)
    ids = runs.order_by(nearest, "-starred", "-id").values_list("pk", flat=True)[:CANDIDATES_SHOWN]
    return history.for_a_list(list(ids))


def _axis(designs: list[Design], resource: str) -> str:
    units = dict.fromkeys(filter(None, (unit_of(resource, design.run.units) for design in designs)))
    return heading_of(resource, {resource: " or ".join(units)})


def _comparison(
    request: SignedInRequest, alternatives: list[Alternative], baseline: Design
) -> dict[str, Any]:
    designs = [alternative.design for alternative in alternatives]
    figures = [with_amounts(design.result) for design in designs]
    resources = worth_showing(own["totals"] for own in figures)
    measure, heads = WORDINGS[designs[0].run.measure], [d.run.revision.head for d in designs]
    wanted = request.GET.get("against", "cost")
    against = wanted if wanted in resources else next(iter(resources), None)
    differing = {name for other in alternatives for name in other.differing_subsystems}
    builds = [_rows_by_subsystem(design) for design in designs]
    subsystems = list(dict.fromkeys(name for build in builds for name in build))
    page = page_of(request, [name for name in subsystems if name in differing])
    changed = [set(alternative.differing_subsystems) for alternative in alternatives]
    named = [(f"{at}. {design.name}", figures[at - 1]) for at, design in enumerate(designs, 1)]
    return {
        "alternatives": alternatives,
        "measure": measure,
        "columns": [
            {
                "alternative": other,
                "design": other.design,
                "totals": own["totals"],
                "differences": _differences(other, baseline),
                "limits": other.design.run.problem_document.get("limits", {}),
                "without": ",".join(d.reference for d in designs if d is not other.design),
                "dominated_by": [designs.index(d) + 1 for d in other.dominated_by],
                "changes": other.input_changes[:CHANGES_SHOWN],
                "more_changes": max(len(other.input_changes) - CHANGES_SHOWN, 0),
            }
            for other, own in zip(alternatives, figures, strict=True)
        ],
        "resources": resources,
        "against": against,
        "chart": charts.side_by_side(named, against, _axis(designs, against), measure)
        if against
        else None,
        "page": page,
        "allocations": [
            (
                name,
                [
                    (build.get(name), name in own)
                    for build, own in zip(builds, changed, strict=True)
                ],
            )
            for name in page
        ],
        "alike": len(subsystems) - len(differing),
        "inputs_differ": any(other.input_changes for other in alternatives),
        "missions_differ": measure.is_mission
        and len({head.get("mission_hours") for head in heads}) > 1,
        "life_cycles_differ": _priced_differently(heads),
    }


def _differences(other: Alternative, baseline: Design) -> dict[str, float]:
    """From the baseline, in the amounts that both have."""
    shared = other.design.result["totals"].keys() & baseline.result["totals"].keys()
    found = {name: other.total_differences[name] for name in shared}
    if other.life_cycle_cost_difference is not None:
        found[LIFE_CYCLE_COST] = other.life_cycle_cost_difference
    return found


def _priced_differently(heads: list[Document]) -> bool:
    cycles = [head["life_cycle"] for head in heads if head.get("life_cycle")]
    return any(cycle != cycles[0] for cycle in cycles)


def _rows_by_subsystem(design: Design) -> dict[str, list[Document]]:
    rows = defaultdict(list)
    for row in design.result["design"]:
        rows[row["subsystem"]].append(row)
    return rows
