"""The page on which a run's target is split into requirements for suppliers."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run
from projects.services.decisions.analyses import analyses_of, start_analysis
from projects.services.documents.drafts import Document, items_of
from projects.web.fields import NumberField
from projects.web.numbers import Reader, for_editing, localised
from projects.web.shortcuts import posted
from solvers import load_problem
from solvers.analysis.parameters import RATINGS_NEEDED
from solvers.base.decimals import EXACT, complement
from solvers.base.errors import Path
from solvers.evaluation.requirements import target_of
from solvers.structures import SERIES, structure_of
from solvers.vocabulary import APPORTIONMENTS, MEASURES

from .frame import faults_on, frame, place_of
from .panels import panel_for

# Each has six fields, and a request takes a thousand.
MOST_RATED = 150
RATINGS = {
    "intricacy": "Intricacy",
    "state_of_the_art": "State of the art",
    "operating_time": "Operating time",
    "environment": "Environment",
    "modules": "Modules",
    "importance": "Importance",
}
RATING_HELP = {
    "feasibility": "Rate each from 1 to 10. A 10 is the most intricate, the least mature, always "
    "running, or the harshest, and earns the greatest share of the failures.",
    "agree": "Count the modules of one copy. Its importance, from above 0 to 1, is the chance "
    "that its failure fails the system.",
}
LATEST_SEARCHED = 20


class TargetsForm(forms.Form):
    target = forms.CharField(help_text="Of the whole system. Write 0.999 or 99.9%.")
    by = forms.ChoiceField(label="Share it")

    def __init__(self, data: Any, run: Run, shown: Run | None) -> None:
        document, params = run.problem_document, shown.params if shown else {}
        self.names = [subsystem["name"] for subsystem in items_of(document, "subsystems")]
        self.in_series = (
            not document.get("structure") or structure_of(load_problem(document)) is SERIES
        )
        self.is_too_long = len(self.names) > MOST_RATED
        methods = list(APPORTIONMENTS) if self.in_series else ["design"]
        self.methods = [by for by in methods if not (self.is_too_long and by in RATINGS_NEEDED)]
        initial = {"target": _target_text(run, params), "by": params.get("by", "design")}
        super().__init__(data, initial=initial, use_required_attribute=False)
        self.fields["target"].label = f"Target {MEASURES[run.measure].works.lower()}"
        by: Any = self.fields["by"]
        by.choices = [(key, APPORTIONMENTS[key][0]) for key in self.methods]
        if "agree" in self.methods:
            self._add_ratings(_latest_ratings(run, params))

    def _add_ratings(self, given: Document) -> None:
        for at, name in enumerate(self.names):
            for key, label in RATINGS.items():
                self.fields[f"{key}_{at}"] = field = NumberField(f"{label} of {name}")
                field.widget.attrs["aria-label"] = field.label
                value = given.get(name, {}).get(key, 1 if key == "importance" else None)
                field.initial = "" if value is None else for_editing(value)

    def rating_tables(self) -> Iterator[Document]:
        for by, keys in RATINGS_NEEDED.items():
            if by in self.methods:
                rows = [
                    (name, [self[f"{key}_{at}"] for key in keys])
                    for at, name in enumerate(self.names)
                ]
                yield {
                    "by": by,
                    "title": APPORTIONMENTS[by][0],
                    "help": RATING_HELP[by],
                    "headings": [RATINGS[key] for key in keys],
                    "rows": rows,
                }

    def clean_target(self) -> float:
        """As a failure probability, which keeps the digits of many nines."""
        try:
            works = Reader(None).number(self.cleaned_data["target"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        if not 0 < works < 1:
            raise forms.ValidationError("Give a figure above 0 and under 1, as 0.999 or 99.9%.")
        return float(EXACT.subtract(1, works))

    def clean(self) -> None:
        """The ratings of another method are out of sight, so they must not stop this one."""
        needed = RATINGS_NEEDED.get(self.cleaned_data.get("by", ""), ())
        for name in list(self.errors):
            if (key := name.rpartition("_")[0]) in RATINGS and key not in needed:
                del self.errors[name]

    def params(self) -> Document:
        by, given = self.cleaned_data["by"], self.cleaned_data
        ratings = {
            name: {key: given[f"{key}_{at}"] for key in RATINGS_NEEDED[by]}
            for at, name in enumerate(self.names if by in RATINGS_NEEDED else ())
        }
        return {"by": by, "target_failure_probability": given["target"], "ratings": ratings}

    def field_of(self, path: Path) -> str:
        if path[1:2] == ("ratings",) and len(path) == 4 and path[2] in self.names:
            return f"{path[3]}_{self.names.index(str(path[2]))}"
        return "by" if path[1:] == ("by",) else "target"


def _target_text(run: Run, params: Document) -> str:
    given = {"reliability": params.get("target")}
    given["failure_probability"] = params.get("target_failure_probability")
    allowed = target_of(given) or target_of(run.goal)
    return localised(f"{complement(float(allowed)):f}") if allowed else ""


def _latest_ratings(run: Run, shown: Document) -> Document:
    """So that trying another method loses nothing that was typed."""
    earlier = analyses_of(run, "apportion").values_list("params", flat=True)[:LATEST_SEARCHED]
    ratings: Document = {}
    for params in reversed([shown, *earlier]):
        for name, rating in params.get("ratings", {}).items():
            stated = {key: value for key, value in rating.items() if value is not None}
            ratings[name] = ratings.get(name, {}) | stated
    return ratings


@guard(Rule(Run))
def targets(request: SignedInRequest, run: Run) -> HttpResponse:
    if not run.has_design or run.measure == "pfd":
        return redirect(place_of(run))
    panel = panel_for(request, run, "apportion")
    form = TargetsForm(posted(request), run, panel.analysis)
    if form.is_valid():
        with faults_on(form, form.field_of):
            return redirect(place_of(start_analysis(run, request.user, "apportion", form.params())))
    context = frame(run, "targets") | {"panel": panel, "form": form}
    return render(request, "decisions/targets.html", context, status=422 if form.errors else 200)
