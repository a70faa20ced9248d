from django.urls import path

from projects.web import scripts
from projects.web.decisions import (
    analyses,
    compare,
    history,
    report,
    result,
    runs,
    targets,
    what_if,
)

urlpatterns = [
    path("scripts/<slug:name>.<slug:version>.js", scripts.script, name="script"),
    path("projects/<int:pk>/runs/", history.of_project, name="project_runs"),
    path("systems/<int:pk>/runs/", history.of_system, name="system_runs"),
    path("systems/<int:pk>/design/", what_if.from_bare_system, name="system_design"),
    path("compare/", compare.compare, name="compare"),
    path("compare.csv", compare.download, name="compare_csv"),
    path("runs/<int:pk>/", result.detail, name="run"),
    path("runs/<int:pk>/live/", runs.live, name="run_live"),
    path("runs/<int:pk>/cancel/", runs.cancel, name="run_cancel"),
    path("runs/<int:pk>/star/", runs.star, name="run_star"),
    path("runs/<int:pk>/rename/", runs.rename, name="run_rename"),
    path("runs/<int:pk>/again/", runs.again, name="run_again"),
    path("runs/<int:pk>/solve-again/", result.solve_again, name="run_solve_again"),
    path("runs/<int:pk>/remedy/", runs.remedy, name="run_remedy"),
    path("runs/<int:pk>/delete/", runs.delete, name="run_delete"),
    path("runs/<int:pk>/what-if/", what_if.from_run, name="run_what_if"),
    path("runs/<int:pk>/analyse/", analyses.start, name="run_analyse"),
    path("runs/<int:pk>/trade-off/", analyses.trade_off, name="run_trade_off"),
    path("runs/<int:pk>/curve.csv", analyses.download_curve, name="run_curve_csv"),
    path("runs/<int:pk>/sensitivity/", analyses.sensitivity, name="run_sensitivity"),
    path("runs/<int:pk>/targets/", targets.targets, name="run_targets"),
    path("runs/<int:pk>/alternatives/", analyses.alternatives, name="run_alternatives"),
    path("runs/<int:pk>/designs/<int:number>/", result.listed, name="run_design"),
    path("runs/<int:pk>/report/", report.report, name="run_report"),
]
