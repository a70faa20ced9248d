import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from projects.models import Run
from projects.services.decisions import analyses
from projects.services.runs import actions
from projects.services.systems import saving
from projects.services.teams import approvals
from tests.support.cast import case, cooling_loop
from tests.support.decisions import chart_of, kept, solved, text_of


@pytest.fixture
def history(cast):
    first = actions.start_run(cast.system, cast.editor, name="first")
    actions.update_run(kept(cast.system, cast.owner, 1, 1, "Bare"), starred=True)
    actions.update_run(analyses.start_analysis(first, cast.owner, "levers"), name="levers")
    for name, cost in (("Rich", 45), ("poor", 5)):
        saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": cost}})
        actions.start_run(cast.system, cast.editor, name=name)


def listed(client, path):
    return " ".join(run.name for run in client.get(path).context["rows"])


def test_filters_and_orders(client, cast, history):
    expected = {
        "": "poor Rich Bare first",
        "order=oldest": "first Bare Rich poor",
        "order=name": "Bare first poor Rich",
        "order=risk": "Rich first Bare poor",
        "order=least:cost": "Bare first Rich poor",
        "starred=on": "Bare",
        "current=on": "poor",
        "kind=kept": "Bare",
        "kind=analyses": "levers",
        "outcome=met&revision=1": "Bare first",
        "outcome=infeasible": "poor",
        "q=RICH": "Rich",
        "q=olive": "Bare",
        f"q=run+{Run.objects.get(name='first').number}": "first",
        "q=%00": "",
        "starred=on&order=x&kind=y&revision=99999999999999999999&page=z": "Bare",
    }
    path = f"/systems/{cast.system.pk}/runs/"
    assert {query: listed(client, f"{path}?{query}") for query in expected} == expected


def test_a_project_lists_the_runs_of_all_its_systems(client, cast, history):
    solved(cast, case("three-stage"), name="other")
    assert listed(client, f"/projects/{cast.project.pk}/runs/") == "other poor Rich Bare first"
    assert listed(client, f"/projects/{cast.project.pk}/runs/?q=cooling").endswith("first")


def test_the_chart_follows_the_answers_across_revisions(client, cast, history):
    response = client.get(f"/systems/{cast.system.pk}/runs/")
    (risk,) = chart_of(response, "trend-risk")["series"]
    assert (risk["x"], risk["y"]) == ([1, 2], pytest.approx([0.0496, 1 - 0.999 * 0.992]))
    assert chart_of(response, "trend-spend")["series"][0]["y"] == [0, 0.5]
    assert "Revision 3 Infeasible" in text_of(response, "trend")


def test_queries_do_not_grow_with_the_runs(client, cast, history):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get(f"/systems/{cast.system.pk}/runs/?order=least:cost")
            client.get(f"/projects/{cast.project.pk}/runs/")
            client.get(f"/compare/?ids={Run.objects.last().pk}")
        return len(captured)

    few = queries()
    for cost in range(50, 56):
        saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": cost}})
        actions.start_run(cast.system, cast.owner)
        solved(cast, cooling_loop())
    assert queries() == few


def test_star_and_rename_lead_back_only_to_our_pages(client, run):
    path = f"/runs/{run.pk}/"
    assert client.post(f"{path}star/", {"starred": "yes", "next": "/?a=1"}).url == "/?a=1"
    assert client.post(f"{path}rename/", {"name": "Lean", "next": "//example.com"}).url == path
    assert client.post(f"{path}rename/", {"name": "a\x01"}).status_code == 422
    run.refresh_from_db()
    assert (run.name, run.starred) == ("Lean", True)


def test_run_again_on_the_present_inputs_or_the_same(client, cast, run):
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": 20}})
    for how, cost in (("", 20), ("same", 30)):
        client.post(f"/runs/{run.pk}/again/", {"how": how})
        assert Run.objects.first().totals == {"cost": cost}


def test_a_kept_design_that_no_longer_fits_the_system_says_so(client, cast):
    today = kept(cast.system, cast.editor, 1, 1)
    saving.save_system(cast.system, cast.owner, case("three-stage"))
    refusal = text_of(client.post(f"/runs/{today.pk}/again/", follow=True))
    assert 'there is no subsystem "Pump"' in refusal


def test_a_run_is_deleted_unless_it_was_proposed(client, cast, run):
    approvals.propose(run, cast.editor)
    assert "stays on record" in text_of(client.post(f"/runs/{run.pk}/delete/", follow=True))
    client.post(f"/runs/{kept(cast.system, cast.editor, 1, 1).pk}/delete/")
    assert list(Run.objects.all()) == [run]
