"""The pages and routes of a system that has a structure, twins or a subsystem left out."""

import json

import pytest
from django.urls import reverse

from projects.services.decisions import analyses, remedies, solving_again
from projects.services.runs import actions
from tests.support.api import client_for
from tests.support.cast import signed_in
from tests.support.decisions import solved, text_of
from tests.support.structures import lanes


@pytest.fixture
def client(cast):
    return signed_in(cast.editor)


@pytest.fixture
def run(cast):
    """One unit in each lane, and no tie: it fails with (1 - 0.9 × 0.8)² = 0.0784."""
    return solved(cast, lanes())


def test_every_page_opens_and_none_calls_it_a_series(cast, client, run):
    kinds = ("frontier", "sensitivity", "next_best", "levers", "methods")
    curve, *others = [analyses.start_analysis(run, cast.editor, kind) for kind in kinds]
    assert [analysis.error for analysis in (curve, *others)] == [""] * 5
    of_run = "run run_what_if run_trade_off run_sensitivity run_alternatives run_report"
    paths = [reverse(name, args=[run.pk]) for name in of_run.split()]
    of_system = "system system_runs system_design system_revisions"
    paths += [reverse(name, args=[run.system_id]) for name in of_system.split()]
    paths += [reverse("run_design", args=[curve.pk, 1]), reverse("search") + "?q=Pump"]
    paths += [f"{reverse('compare')}?ids={run.pk},{curve.pk}.{len(curve.result['points'])}"]
    for path in paths:
        response = client.get(path)
        assert response.status_code == 200, path
        assert "in series" not in text_of(response).lower().replace("copies in series", ""), path


def test_the_result_says_what_is_left_out_and_ranks_the_cut_sets(cast, client, run):
    page = client.get(reverse("run", args=[run.pk]))
    assert "1 × Unit for each of Pump A, Valve A, Pump B and Valve B. Leave out Tie." in text_of(
        page, "summary"
    )
    assert "Tie Left out –" in text_of(page, "design")
    assert "Share of risk Valve A + Valve B 0.04 51" in text_of(page, "cut-sets")
    report = client.get(reverse("run_report", args=[run.pk]))
    assert "Pump A + Pump B 0.01 1" in text_of(report, "cut-sets")
    assert "Pump B Built like Pump A" in text_of(report)
    review = client_for(cast.viewer).get(reverse("api:report", args=[run.pk])).json()["review"]
    assert review["cut_sets_complete"]
    assert len(review["cut_sets"]) == 4
    assert review["cut_sets"][0]["risk_share"] == pytest.approx(0.04 / 0.0784)


def test_in_a_what_if_a_twin_follows_and_no_units_leave_a_subsystem_out(client, run):
    def effect(**edits):
        page = client.post(reverse("run_what_if", args=[run.pk]), {"edits": json.dumps(edits)})
        return page.context["effect"]["result"]

    assert effect(**{"s0-0-units": "2"})["failure_probability"] == pytest.approx(0.208**2)
    assert effect(**{"s4-0-units": "1"})["totals"] == {"cost": 130}
    assert effect(**{"s4-0-units": "0"})["failure_probability"] == pytest.approx(0.0784)


def test_a_twin_and_a_left_out_subsystem_can_be_locked(cast, run):
    again = solving_again.solve_again(run, cast.editor, ["Pump B", "Tie"], {"cost": 500})
    assert [row["units"] for row in again.result["design"]] == [1, 3, 1, 3, 0]


def test_a_remedy_gives_more_units_to_a_twins_leader(cast):
    document = lanes() | {"limits": {}, "goal": {"minimize": "cost", "failure_probability": 1e-7}}
    run = solved(cast, document)
    remedy = next(remedy for remedy in remedies.remedies_for(run) if remedy.max_units)
    assert remedies.apply_remedy(run, cast.editor, remedy.number).status == "optimal"


def test_a_design_that_can_never_work_has_a_page(cast, client):
    document = lanes() | {"structure": {"series": ["Tie", {"parallel": ["Pump A", "Pump B"]}]}}
    design = [{"subsystem": name, "units": 1} for name in ("Pump A", "Valve A")]
    params = {"design": [*design, {"subsystem": "Tie", "units": 0}]}
    system = solved(cast, document).system
    run = actions.start_run(system, cast.editor, kind="evaluate", params=params)
    page = client.get(reverse("run", args=[run.pk]))
    assert "can never work" in text_of(page, "cut-sets")
    assert "can never work" in text_of(page, "single-points")
