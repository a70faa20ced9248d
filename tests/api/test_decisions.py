import math
import re
import subprocess
import sys
from pathlib import Path

import pytest

from projects.models import Run
from projects.services.accounts.tokens import create_token
from projects.services.runs import actions
from projects.services.systems import saving
from tests.support.api import client_for
from tests.support.cast import case, cooling_loop
from tests.support.decisions import cooling_designs, kept, one_stage, solved
from tests.support.deployments import clean_environment

TODAY = [{"subsystem": "Pump", "units": 1}, {"subsystem": "Valve", "units": 5}]


@pytest.fixture
def run(cast):
    return actions.start_run(cast.system, cast.owner)


def analyse(api, run, kind, **params):
    reply = api.post(f"runs/{run.pk}/analyses/", {"kind": kind, "params": params})
    assert reply.status_code == 202, reply.json()
    return reply.json()


def test_the_review_of_a_design(api, run):
    review = api.get(f"runs/{run.pk}/review/").json()
    assert review["efficiency"] == pytest.approx(0.28 / 0.0496)
    assert review["slack"] == [{"resource": "cost", "limit": 30, "used": 30, "slack": 0}]
    assert [row["birnbaum"] for row in review["rows"]] == pytest.approx([0.96, 0.99])
    assert [row["improvement_potential"] for row in review["rows"]] == pytest.approx(
        [0.0096, 0.0396]
    )
    assert (review["single_points"], review["mttf_hours"]) == ([], None)


def test_two_active_units_of_1000_hours_last_1500(api, cast):
    run = solved(cast, one_stage({"mtbf_hours": 1000}, 100, min_units=2, max_units=2))
    assert api.get(f"runs/{run.pk}/review/").json()["mttf_hours"] == pytest.approx(1500, rel=1e-7)


def test_a_slow_life_is_a_run(api, cast):
    part, cold = {"weibull": {"shape": 2, "scale_hours": 1000}}, [{"type": "cold_standby"}]
    run = solved(cast, one_stage(part, 500, max_units=2, schemes=cold))
    review = api.get(f"runs/{run.pk}/review/").json()
    assert (review["life_needs_a_run"], review["mttf_hours"]) == (True, None)
    two_lives = 2 * 1000 * math.gamma(1.5)
    assert analyse(api, run, "life")["result"]["mttf_hours"] == pytest.approx(two_lives, rel=1e-6)


def test_the_curve_is_that_of_brute_force_and_a_point_can_be_kept(api, run):
    designs = cooling_designs(60)
    efficient = sorted(
        (cost, risk)
        for at, (risk, cost, *_) in enumerate(designs)
        if all(better[1] > cost for better in designs[:at])
    )
    curve = analyse(api, run, "frontier")
    points = curve["result"]["points"]
    assert [point["totals"]["cost"] for point in points] == [cost for cost, _ in efficient]
    assert [p["failure_probability"] for p in points] == pytest.approx(
        [risk for _, risk in efficient]
    )

    last = f"runs/{curve['id']}/designs/{len(points)}/"
    assert api.get(last).json()["violations"][0]["name"] == "cost"
    own = api.post(f"{last}keep/", {"name": "Gold plated"}).json()
    assert (own["name"], own["kind"], own["totals"]) == ("Gold plated", "evaluate", {"cost": 60})
    assert api.get(f"runs/{curve['id']}/designs/{len(points) + 1}/").status_code == 404


def test_the_next_best_are_those_of_brute_force_under_the_runs_own_limits(api, cast):
    run = actions.start_run(cast.system, cast.owner, overrides={"limits": {"cost": 50}})
    saving.save_system(cast.system, cast.owner, case("three-stage"))
    listed = analyse(api, run, "next_best")["result"]["designs"]
    units = [tuple(row["units"] for row in entry["result"]["design"]) for entry in listed]
    assert units == [design[2:] for design in cooling_designs(50)[:6]]


def test_sensitivity_stresses_the_runs_own_design(api, cast):
    stress = analyse(api, kept(cast.system, cast.owner, 1, 1), "sensitivity")["result"]["stress"]
    assert stress["all_parts"]["failure_probability"] == pytest.approx(1 - 0.9**2 * 0.8**2)


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        ({"kind": "solve"}, 400, "valid choice"),
        ({"kind": "frontier", "params": {"resource": "cots"}}, 400, "cost"),
        ({"kind": "frontier", "params": []}, 400, "dictionary"),
        ({"kind": "next_best", "params": {"count": 0}}, 400, "count"),
        ({"kind": "sensitivity", "params": {"design": TODAY}}, 400, "the run's own"),
        ({"kind": "life"}, 409, "mission time"),
    ],
)
def test_a_wrong_analysis_is_refused_before_it_is_queued(api, run, body, status, words):
    reply = api.post(f"runs/{run.pk}/analyses/", body)
    assert (reply.status_code, Run.objects.count()) == (status, 1)
    assert words in str(reply.json()["errors"]) + reply.json()["detail"]


def test_an_analysis_can_be_cancelled_and_is_started_once_for_a_key(api, run, settings):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    request = f"runs/{run.pk}/analyses/", {"kind": "levers"}
    first, second = (api.post(*request, headers={"Idempotency-Key": "k"}).json() for _ in "12")
    assert (first["state"], first["id"], first["parent"]) == ("queued", second["id"], run.pk)
    assert api.post(f"runs/{first['id']}/cancel/").json()["state"] == "cancelled"


def test_a_viewer_may_try_a_design_and_nothing_is_stored(cast):
    path = f"systems/{cast.system.pk}/evaluate/"
    result = client_for(cast.viewer).post(path, {"design": TODAY}).json()
    assert result["reliability"] == pytest.approx(0.9 * (1 - 0.2**5))
    assert [(v["name"], v["actual"]) for v in result["violations"]] == [("cost", 35)]
    assert not Run.objects.exists()


@pytest.mark.parametrize("route", ["evaluate", "alternatives"])
@pytest.mark.parametrize(
    "body",
    [
        {"design": TODAY[:1]},
        {"design": "two"},
        {"design": TODAY, "revision": 9},
        {"design": TODAY, "overrides": []},
        {"design": TODAY, "overrides": {"limits": {"cots": 1}}},
    ],
)
def test_a_wrong_design_is_refused(api, system, route, body):
    assert api.post(f"systems/{system.pk}/{route}/", body).status_code == 400


def test_a_comparison_across_revisions_and_analyses(api, cast, run):
    body = {"design": TODAY, "name": "Today"}
    today = api.post(f"systems/{cast.system.pk}/alternatives/", body).json()["id"]
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": 35}})
    richer = actions.start_run(cast.system, cast.owner)
    bare = f"{analyse(api, run, 'frontier')['id']}.1"
    reply = api.get(f"runs/compare/?ids={today},{run.pk},{richer.pk},{bare}&baseline={run.pk}")
    found = reply.json()["alternatives"]
    assert reply.json()["baseline"] == str(run.pk)
    assert [a["total_differences"]["cost"] for a in found] == [5, 0, 5, -15]
    assert [a["dominated_by"] for a in found] == [[str(run.pk), str(richer.pk)], [], [], []]
    assert found[2]["differing_subsystems"] == ["Valve"]
    assert [(c["before"], c["after"]) for c in found[2]["input_changes"]] == [("30", "35")]
    assert found[3]["failure_probability_ratio"] == pytest.approx(0.28 / 0.0496)


def test_what_cannot_be_compared(api, cast, run):
    infeasible = actions.start_run(cast.system, cast.owner, overrides={"limits": {"cost": 1}})
    other = kept(cast.system, cast.owner, 1, 1)
    statuses = {
        f"{run.pk}": 400,
        f"{run.pk},{run.pk}.1": 400,
        f"{run.pk},{other.pk}&baseline={infeasible.pk}": 400,
        f"{run.pk},{infeasible.pk}": 409,
        f"{run.pk},{other.pk}.2": 404,
        f"{run.pk},{10**17}": 404,
    }
    assert {ids: api.get(f"runs/compare/?ids={ids}").status_code for ids in statuses} == statuses


def test_every_remedy_works(api, cast):
    run = solved(cast, case("edge-unreachable"))
    path = f"runs/{run.pk}/remedies/"
    more, lower = api.get(path).json()["remedies"]
    assert more["max_units"] == {"S1": 4, "S2": 5}
    lowered = api.post(path, {"number": lower["number"]}).json()
    assert (lowered["revision"], lowered["reliability"]) == (1, pytest.approx(0.95904))
    raised = api.post(path, {"number": more["number"]}).json()
    assert (raised["revision"], raised["status"], raised["totals"]) == (2, "optimal", {"cost": 23})
    assert api.post(path, {"number": more["number"]}).status_code == 409
    assert api.post(path, {"number": 3}).status_code == 400


def test_the_trend_and_the_report(api, cast, run):
    curve = analyse(api, run, "frontier")
    report = api.get(f"runs/{run.pk}/report/").json()
    assert (report["problem"], report["approval"]) == (cooling_loop(), None)
    assert (report["frontier"]["id"], report["inputs_saved_by"]) == (curve["id"], "olive")
    assert api.get(f"runs/{curve['id']}/report/").status_code == 409
    assert [r["id"] for r in api.get(f"systems/{cast.system.pk}/trend/").json()["runs"]] == [run.pk]


def test_the_script_in_the_manual(live_server, cast, run):
    manual = (Path(__file__).resolve().parents[2] / "docs" / "decisions.md").read_text("utf-8")
    (script,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    token = create_token(cast.editor, "Docs")[1]
    settings = {"NINEFOLD_URL": live_server.url, "NINEFOLD_TOKEN": token, "no_proxy": "*"}
    command = [sys.executable, "-c", script, str(run.pk)]
    printed = subprocess.check_output(command, env=clean_environment() | settings, text=True)
    assert printed == "{'cost': 5} ['Valve']\n"  # A third valve: 0.99 × 0.992
