from projects.services.decisions import analyses
from projects.services.decisions.reports import assumptions
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import approvals
from solvers import load_problem
from tests.support.cast import case, cooling_loop, signed_in
from tests.support.decisions import chart_of, solved, text_of


def report(cast, run):
    return text_of(signed_in(cast.viewer).get(f"/runs/{run.pk}/report/", follow=True))


def test_it_holds_what_a_review_asks_for(cast):
    run = solved(cast, case("pump-station") | {"goal": {"minimize": "cost", "reliability": 0.99}})
    assert "Not proposed for approval" in report(cast, run)
    assert "No trade-off curve has been traced" in report(cast, run)
    approvals.approve(approvals.propose(run, cast.editor), cast.owner, "Good to build.")
    for kind in ("frontier", "sensitivity"):
        analyses.start_analysis(run, cast.editor, kind)
    text = report(cast, run)
    for words in (
        "Author eddie",
        "Revision 1, saved by olive",
        "Approved by olive",
        "Good to build.",
        "Target 0.99 Met",
        "Main pump S Cold standby, 2 of 5",
        "This run Meets the target",
        "twice as often",
        "Proved optimal by",
        "nothing is repaired during the mission of 8,760 hours",
        "Limits cost 60,000; weight 900",
        "Heavy-duty pump MTBF (h): 95000 7,900 135.5",
    ):
        assert words in text


def test_it_reports_the_runs_own_inputs_and_says_when_they_are_not_the_saved_ones(cast):
    run = actions.start_run(cast.system, cast.editor, overrides={"limits": {"cost": 12}})
    saving.save_system(cast.system, cast.owner, case("three-stage"))
    text = report(cast, run)
    for words in ("Out of date", "Limit on cost: 30 → 12", "Limits cost 12", "No design fits"):
        assert words in text


def test_an_unfinished_run_has_none(cast, no_worker):
    assert "has a report" in report(cast, actions.start_run(cast.system, cast.editor))


def test_only_the_assumptions_that_bear_on_the_problem_are_stated():
    def stated(document):
        return " ".join(assumptions(load_problem(document)))

    for words, name in (
        ("voter", "hybrid-50"),
        ("(β)", "edge-common-cause"),
        ("range", "five-stage"),
    ):
        assert words in stated(case(name))
        assert words not in stated(cooling_loop())


def test_the_chart_has_no_series_that_needs_a_click(client, cast):
    response = client.get(f"/runs/{solved(cast, case('generator-assembly')).pk}/report/")
    assert [series["hidden"] for series in chart_of(response, "risk")["series"]] == [False] * 3
