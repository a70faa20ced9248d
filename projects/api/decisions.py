"""From an optimum to a decision: reviews of a design, analyses, alternatives and comparisons."""

from typing import Any

from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response

import solvers
from projects.access import SIGNED_IN, Rule
from projects.api import decision_shapes as shapes
from projects.api.base import ApiView
from projects.api.openapi import IDEMPOTENCY_KEY, operation, ref
from projects.api.run_shapes import RunSerializer
from projects.models import Revision, Role, Run, System
from projects.services.common import evaluating
from projects.services.common.errors import Refused
from projects.services.decisions import analyses, comparisons, designs, remedies, reports
from projects.services.runs import history
from projects.services.runs.actions import start_run
from projects.services.runs.checks import check_run


class Compare(ApiView):
    access_rule = SIGNED_IN

    @operation("compare_runs", shapes.ComparisonSerializer, parameters=[shapes.Compared])
    def get(self, request: Request) -> Response:
        """Designs side by side, across revisions, systems and projects."""
        query = self.query(shapes.Compared)
        references = query["ids"].split(",")
        if (baseline := query.get("baseline", references[0])) not in references:
            raise Refused("The baseline must be one of the ids.", "baseline")
        found = [comparisons.load_design(self.user, reference) for reference in references]
        at = references.index(baseline)
        comparison = {"baseline": found[at], "alternatives": comparisons.compare_designs(found, at)}
        return self.reply(shapes.ComparisonSerializer, comparison)


class DesignReview(ApiView):
    access_rule = Rule(Run)

    @operation("review_design", shapes.DesignReviewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Efficiency, slack, importance, single points of failure and life of the run's design."""
        return self.reply(shapes.DesignReviewSerializer, designs.design_of(self.row).review)


class Report(ApiView):
    access_rule = Rule(Run)

    @operation("read_report", shapes.ReportSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Everything that the printable report holds."""
        return self.reply(shapes.ReportSerializer, reports.report_of(self.row))


class Analyses(ApiView):
    access_rule = Rule(Run)

    @operation(
        "start_analysis", RunSerializer, 202, body=shapes.NewAnalysis, parameters=[IDEMPOTENCY_KEY]
    )
    def post(self, request: Request, pk: int) -> Response:
        """Queues an analysis of this run's inputs. Follow it, and cancel it, as any run."""
        order = self.body(shapes.NewAnalysis)
        return self.accepted(
            RunSerializer,
            lambda key: analyses.start_analysis(self.row, self.user, **order, request_key=key),
        )


class ListedDesign(ApiView):
    access_rule = Rule(Run)

    @operation("read_listed_design", ref("Result"))
    def get(self, request: Request, pk: int, number: int) -> Response:
        """The whole result for a point of a curve, a next-best design or a case. From 1."""
        return Response(designs.design_of(self.row, number).result)


class Keep(ApiView):
    access_rule = Rule(Run)

    @operation("keep_design", RunSerializer, 202, body=shapes.Named, parameters=[IDEMPOTENCY_KEY])
    def post(self, request: Request, pk: int, number: int) -> Response:
        """Keeps a design that an analysis lists, as a run of its own."""
        order, design = self.body(shapes.Named), designs.design_of(self.row, number)
        return self.accepted(
            RunSerializer, lambda key: designs.keep(design, self.user, **order, request_key=key)
        )


class Remedies(ApiView):
    access_rule = Rule(Run)

    @operation("list_remedies", shapes.RemediesSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The nearest inputs that work. Empty unless the run proved its problem infeasible."""
        return self.reply(shapes.RemediesSerializer, {"remedies": remedies.remedies_for(self.row)})

    @operation(
        "apply_remedy", RunSerializer, 202, body=shapes.ChosenRemedy, parameters=[IDEMPOTENCY_KEY]
    )
    def post(self, request: Request, pk: int) -> Response:
        """Solves again with a remedy. One that raises `max_units` saves a new revision first."""
        number = self.body(shapes.ChosenRemedy)["number"]
        return self.accepted(
            RunSerializer, lambda key: remedies.apply_remedy(self.row, self.user, number, key)
        )


class WhatIf(ApiView):
    access_rule = Rule(System, write=Role.VIEWER, while_archived=True)

    @operation("evaluate_design", ref("Result"), body=shapes.GivenDesign)
    def post(self, request: Request, pk: int) -> Response:
        """The result for a design that you give, with the limits that it breaks. Stores nothing."""
        order = _evaluation(self.row, self.body(shapes.GivenDesign))
        trial = Run(**order, time_limit=1)
        check_run(trial)
        problem = solvers.load_problem(trial.problem_document)
        return Response(evaluating.evaluate(problem, trial.params["design"]))


class Alternatives(ApiView):
    access_rule = Rule(System)

    @operation(
        "add_alternative",
        RunSerializer,
        202,
        body=shapes.NewAlternative,
        parameters=[IDEMPOTENCY_KEY],
    )
    def post(self, request: Request, pk: int) -> Response:
        """Keeps a design that you give, such as today's, as a run that can be compared."""
        order = _evaluation(self.row, self.body(shapes.NewAlternative))
        return self.accepted(
            RunSerializer, lambda key: start_run(self.row, self.user, **order, request_key=key)
        )


class Trend(ApiView):
    access_rule = Rule(System)

    @operation("read_trend", shapes.TrendSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The last answer for each of the latest 100 solved revisions, oldest first."""
        return self.reply(shapes.TrendSerializer, {"runs": history.trend(self.row)})


def _evaluation(system: System, order: dict[str, Any]) -> dict[str, Any]:
    """The settings of a run that evaluates the design in a request's body."""
    design, revision = order.pop("design"), _revision(system, order.pop("revision", None))
    return order | {"kind": Run.EVALUATE, "params": {"design": design}, "revision": revision}


def _revision(system: System, number: int | None) -> Revision:
    revision = system.revisions.filter(number=number).first() if number else system.current
    if revision is None:
        raise Refused(f"This system has no revision {number}.", "revision")
    return revision


urlpatterns = [
    path("runs/compare/", Compare.as_view(), name="compare"),
    path("runs/<int:pk>/review/", DesignReview.as_view(), name="design_review"),
    path("runs/<int:pk>/report/", Report.as_view(), name="report"),
    path("runs/<int:pk>/analyses/", Analyses.as_view(), name="analyses"),
    path("runs/<int:pk>/designs/<int:number>/", ListedDesign.as_view(), name="listed_design"),
    path("runs/<int:pk>/designs/<int:number>/keep/", Keep.as_view(), name="keep_design"),
    path("runs/<int:pk>/remedies/", Remedies.as_view(), name="remedies"),
    path("systems/<int:pk>/evaluate/", WhatIf.as_view(), name="evaluate"),
    path("systems/<int:pk>/alternatives/", Alternatives.as_view(), name="alternatives"),
    path("systems/<int:pk>/trend/", Trend.as_view(), name="trend"),
]
