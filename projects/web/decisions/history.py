"""The runs of a system or of a project: filtered, sorted, and picked for comparison."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from projects.access import Rule, SignedInRequest, guard
from projects.models import Project, Revision, Run, System
from projects.services.common.amounts import limitable, name_of, worth_showing
from projects.services.runs import history
from projects.web.shortcuts import page_of, search_term
from solvers.documents.goals import LIFE_CYCLE_COST

from . import charts, wording
from .measures import WORDINGS

RESOURCES_SHOWN = 4


def _choice(label: str, options: dict[str, Any]) -> forms.ChoiceField:
    choices = [(key, name) for key, (name, _) in options.items()]
    return forms.ChoiceField(label=label, choices=choices, required=False)


class FilterForm(forms.Form):
    kind = _choice("Show", history.KINDS)
    outcome = _choice("Outcome", history.OUTCOMES)
    revision = forms.IntegerField(required=False, min_value=1, max_value=10**9)
    order = _choice("Sort by", history.ORDERS)
    starred = forms.BooleanField(required=False, label="Starred only")
    current = forms.BooleanField(required=False, label="Hide out-of-date runs")

    def __init__(self, data: Any, resources: list[str], measures: Collection[str] = ()) -> None:
        super().__init__(data)
        order: Any = self.fields["order"]
        labels = dict(order.choices)
        if len(measures) > 1:
            labels[history.BY_RISK] = "Best first, within each measure"
        elif measures:
            labels[history.BY_RISK] = f"{WORDINGS[min(measures)].best.capitalize()} first"
        labels |= {history.BY_RESOURCE + name: f"Least {name_of(name)}" for name in resources}
        order.choices = list(labels.items())


@guard(Rule(System))
def of_system(request: SignedInRequest, system: System) -> HttpResponse:
    context = _listing(request, Run.objects.filter(system=system), _amounts(system.current))
    context |= {"system": system, "can_edit": system.access.can_edit}  # type: ignore[attr-defined]
    return render(request, "decisions/system_runs.html", context | _trend(system))


@guard(Rule(Project))
def of_project(request: SignedInRequest, project: Project) -> HttpResponse:
    current = Revision.objects.filter(pk__in=project.systems.values("revision"))
    resources = {
        name for revision in current.only("head", "resources") for name in _amounts(revision)
    }
    runs = Run.objects.filter(system__in=project.systems.all())
    context = _listing(request, runs, sorted(resources))
    context |= {"project": project, "can_edit": project.access.can_edit}  # type: ignore[attr-defined]
    return render(request, "decisions/project_runs.html", context)


def _amounts(revision: Revision) -> list[str]:
    """What its runs can be sorted by."""
    priced = [LIFE_CYCLE_COST] if revision.head.get("life_cycle") else []
    return [*limitable(revision.resources, revision.measure), *priced]


def _listing(request: HttpRequest, runs: QuerySet[Run], resources: list[str]) -> dict[str, Any]:
    measures = history.revisions_by_measure(runs)
    form, term = FilterForm(request.GET, resources, measures), search_term(request)
    form.is_valid()  # A wrong filter shows its error, and the others still apply.
    filters = dict(form.cleaned_data)
    order = filters.pop("order", "")
    page = page_of(
        request, history.ordered_ids(history.matching(runs, term=term, **filters), order)
    )
    rows = history.for_a_list(list(page))
    headlines = {WORDINGS[run.measure].headline for run in rows}
    sorted_by = [name for name in resources if order == history.BY_RESOURCE + name]
    return {
        "tab": "runs",
        "form": form,
        "term": term,
        "page": page,
        "rows": rows,
        "headline": headlines.pop() if len(headlines) == 1 else "Achieved",
        "column": wording.notation_for(run.failure_probability for run in rows),
        "resources": _resources_of(rows, sorted_by),
        "has_runs": bool(rows) or runs.exists(),
    }


def _trend(system: System) -> dict[str, Any]:
    solved = history.trend(system) if system.current.number > 1 else []
    answers = [run for run in solved if run.measure == solved[-1].measure]
    designs = [run for run in answers if run.has_design]
    if len(designs) < 2:
        return {}
    resources = _resources_of(designs[::-1], [])
    risk_chart, spend_chart = charts.across_revisions(designs, resources)
    before = dict(zip(designs[1:], designs, strict=False))
    return {
        "trend": [(run, before.get(run)) for run in reversed(answers)],
        "trend_column": wording.notation_for(run.failure_probability for run in designs),
        "measure": WORDINGS[answers[0].measure],
        "trend_left_out": len(solved) - len(answers),
        "trend_resources": resources,
        "risk_chart": risk_chart,
        "spend_chart": spend_chart if spend_chart["series"] else None,
    }


def _resources_of(runs: list[Run], first: list[str]) -> list[str]:
    named = dict.fromkeys([*first, *worth_showing(run.totals for run in runs)])
    return list(named)[:RESOURCES_SHOWN]
