import re

import pytest

import solvers
from projects.models import Run
from projects.services.queue import attempts
from projects.services.runs import actions
from projects.services.systems import saving
from projects.templatetags.portal import reliability
from projects.web.decisions.diagram import roles_of
from tests.support.cast import case, cooling_loop, signed_in
from tests.support.decisions import chart_of, kept, one_stage, solved, text_of, with_target


def page(client, run, section=None, query=""):
    return text_of(client.get(f"/runs/{run.pk}/{query}"), section)


def test_the_answer_leads(client, cast):
    answer = page(client, solved(cast, with_target() | {"limits": {"cost": 42}}), "answer")
    assert answer.startswith("Reliability 0.9504 over the mission Failure probability 0.0496")
    assert "5.65 × less likely to fail than the bare system" in answer  # 0.28 / 0.0496
    assert "Target 0.95 Met it allows 0.05; margin 1.00806 ×" in answer
    assert "30 of 42, slack 12" in answer
    assert "Proved optimal by" in answer


def test_risk_spend_and_importance(client, run):
    response = client.get(f"/runs/{run.pk}/")
    chart = chart_of(response, "risk")
    assert chart["categories"] == ["Valve", "Pump"]
    risk, cost = (series["values"] for series in chart["series"])
    assert (risk, cost) == (
        pytest.approx([0.80244, 0.19756], abs=1e-5),
        pytest.approx([1 / 3, 2 / 3]),
    )
    assert "Valve 0.99 0.0396 80.2% 33.3% Pump 0.96 0.0096" in text_of(response, "importance")


def test_importance_of_a_one_part_system_and_of_a_perfect_part(client, cast):
    alone = solved(cast, one_stage({"reliability": 0.9}, max_units=1))
    assert "Only 1 0.1 100%" in page(client, alone, "importance")
    assert "Only It has no spare." in page(client, alone, "single-points")
    perfect = solved(cast, case("edge-perfect-part"))
    assert "S1 0.9999 0 0%" in page(client, perfect, "importance")
    assert "None." in page(client, perfect, "single-points")


def test_importance_is_not_rounded_to_one_beside_a_far_better_part(client, cast):
    document = one_stage({"reliability": 0.9}, max_units=1)
    good = {"name": "Good", "max_units": 1, "parts": [{"name": "P", "failure_probability": 1e-19}]}
    document["subsystems"].append(good)
    assert "Only 1 - 1e-19 1.00e-1" in page(client, solved(cast, document), "importance")


def test_two_active_units_of_1000_hours_last_1500(client, cast):
    run = solved(cast, one_stage({"mtbf_hours": 1000}, 1000, min_units=2, max_units=2))
    life = page(client, run, "life")
    assert "Mean time to failure 1,500 h" in life
    assert "1,000 0.6004235991" in life  # 2/e - 1/e²


def test_a_slow_life_is_left_to_a_worker(client, cast):
    part, cold = {"erlang": {"shape": 2, "rate": 0.01}}, [{"type": "cold_standby"}]
    run = solved(cast, one_stage(part, 100, max_units=3, schemes=cold))
    assert "a worker does it" in page(client, run, "life")
    done = client.post(f"/runs/{run.pk}/analyse/", {"kind": "life"}, follow=True)
    assert "Mean time to failure 600 h" in text_of(done, "life")


@pytest.mark.parametrize(
    ("scheme", "units", "required", "roles"),
    [
        ("active", 4, 2, {"needed": 2, "running": 2}),
        ("cold_standby", 3, 1, {"needed": 1, "cold": 2}),
        ("warm_standby", 3, 1, {"needed": 1, "warm": 2}),
        ("hot_spare", 5, 2, {"needed": 2, "running": 1, "cold": 2}),
        ("warm_spare", 2, 1, {"needed": 1, "warm": 1}),
        ("hot_spare", 2, 2, {"needed": 2}),
        ("tmr_spares", 5, 1, {"needed": 2, "running": 1, "cold": 2}),
        ("majority", 5, 1, {"needed": 3, "running": 2}),
        ("majority", 1, 1, {"needed": 1}),
    ],
)
def test_the_diagram_gives_each_unit_its_role(scheme, units, required, roles):
    assert roles_of(scheme, units, required) == roles


def test_the_working_for_one_dear_subsystem(client, cast):
    working = page(client, solved(cast, case("identical-one-dear")), "working")
    published = ["L 44", "U 57", "51, 52, 53 and 54", "c* 41", "whole c 90", "would cost 283"]
    for fact in [*published, "q 59", "r 1", "equally good 3", "rounding up 1", "44 262 350"]:
        assert fact in working


def test_a_trillion_subsystems_are_never_expanded(client, cast):
    document = case("identical")
    document["subsystems"][0]["repeat"] = 10**12
    run = solved(cast, document)
    for path in ("", "what-if/", "report/"):
        assert len(client.get(f"/runs/{run.pk}/{path}").content) < 40_000
    assert page(client, run, "diagram").count("like this in series") == 2
    assert "Subsystems, n 1,000,000,000,000" in page(client, run, "working")


def test_the_three_steps_and_the_multipliers(client, cast):
    run = solved(cast, case("generator-assembly"))
    working = page(client, run, "working")
    assert "Relaxed Rounded Refined" in working
    assert "Limits and target Met Breaks cost, load, size Met" in working
    details = run.result["details"]
    for multiplier in details["multipliers"] + details["relaxed_multipliers"]:
        assert multiplier["meaning"] in working


def test_warnings_and_violations(client, cast):
    held_back = solved(cast, case("edge-perfect-part"))
    assert "is at its “Max units” of 4" in page(client, held_back, "answer")
    text = page(client, kept(cast.system, cast.editor, 3, 1))
    assert "Misses requirements" in text
    assert "35 5 over the limit of 30" in text
    assert "Infeasible" not in text


def test_an_infeasible_run_offers_what_works(client, cast):
    run = solved(cast, cooling_loop() | {"limits": {"cost": 12}})
    assert "the least possible is cost 15" in page(client, run, "answer")
    assert "Solve with this" not in page(signed_in(cast.viewer), run)
    mended = text_of(client.post(f"/runs/{run.pk}/remedy/", {"number": "1"}, follow=True))
    assert "Limit on cost: 12 → 15" in mended
    assert "Reliability 0.72" in mended
    assert run.system.revisions.count() == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"status": "feasible", "gap": 0.02}, "Not proved optimal"),
        (solvers.Result(status="unknown", method="milp").to_dict(), "No answer within 2 s"),
    ],
)
def test_a_run_that_stopped_early_can_have_more_time(client, cast, no_worker, changes, words):
    run = actions.start_run(cast.system, cast.editor, time_limit=2)
    attempts.succeed(attempts.claim_next("w"), solvers.solve(cooling_loop()).to_dict() | changes, 2)
    assert words in page(client, run)
    assert "Run again with up to 120 s" in page(client, run)
    client.post(f"/runs/{run.pk}/again/", {"how": "longer"})
    assert Run.objects.first().time_limit == 120


def test_progress_then_cancel(client, cast, no_worker):
    run = actions.start_run(cast.system, cast.editor)
    attempts.beat(attempts.claim_next("w"), {"phase": "searching", "best": 2e-9, "gap": 0.0004})
    live = text_of(client.get(f"/runs/{run.pk}/live/"))
    assert "Searching Best so far: failure probability 2e-9, within 0.04% of the optimum" in live
    assert "was cancelled" in text_of(client.post(f"/runs/{run.pk}/cancel/", follow=True))
    assert client.get(f"/runs/{run.pk}/live/")["HX-Refresh"] == "true"


def test_a_failed_run_says_why(client, cast, no_worker):
    run = actions.start_run(cast.system, cast.editor)
    attempts.fail(attempts.claim_next("w"), "out_of_memory", "Lower the most units.")
    assert page(client, run, "answer") == "Out of memory Lower the most units. Start it again"


def test_an_old_run_keeps_its_own_inputs(client, cast, run):
    saving.save_system(cast.system, cast.owner, cooling_loop() | {"limits": {"cost": 20}})
    assert "Out of date: this is of revision 1" in page(client, run)
    assert "30 of 30, slack 0" in page(client, run, "answer")


def test_a_large_design_is_shown_a_page_at_a_time(client, cast):
    stage = cooling_loop()["subsystems"][0] | {"max_units": 1}
    run = solved(cast, {"subsystems": [stage | {"name": f"S{at}"} for at in range(130)]})
    second = page(client, run, "diagram", "?page=2")
    assert (second.count("Single unit"), "Blocks 101 to 130 of 130" in second) == (30, True)
    assert "And 80 more" in page(client, run, "single-points")


def test_inputs_that_were_tried_can_be_saved_and_then_proposed(client, cast):
    tried = actions.start_run(cast.system, cast.editor, overrides={"limits": {"cost": 40}})
    assert "Save them and solve" in page(client, tried)
    assert "Save them and solve" not in page(signed_in(cast.viewer), tried)
    saved = text_of(client.post(f"/runs/{tried.pk}/again/", {"how": "save"}, follow=True))
    assert "40 of 40" in saved
    assert "Propose this design" in saved
    twice = text_of(client.post(f"/runs/{tried.pk}/again/", {"how": "save"}, follow=True))
    assert "The system has changed since this run" in twice
    assert cast.system.revisions.count() == 2


def test_a_refusal_by_the_solver_is_in_the_words_of_the_editor(client, cast):
    run = solved(cast, one_stage({"reliability": 0.9}))
    assert "Only: nothing keeps it within" in page(client, run, "answer")
    assert "give it “Max units”" in page(client, run, "answer")


@pytest.mark.parametrize("name", ["edge-perfect-part", "edge-fit", "edge-upgraded-voter"])
def test_no_page_shows_a_key_of_the_document(client, cast, name):
    run = solved(cast, case(name))
    for kind in ("levers", "methods"):
        client.post(f"/runs/{run.pk}/analyse/", {"kind": kind})
    paths = [f"/runs/{run.pk}/{tab}" for tab in ("", "alternatives/", "report/")]
    for path in [*paths, f"/systems/{run.system_id}/", f"/systems/{run.system_id}/design/"]:
        assert not re.findall(r"\w+_\w+", text_of(client.get(path))), path


def test_slack_too_small_to_show_in_its_total_is_none(client, cast):
    assert "175 of 175, slack 0 " in page(client, solved(cast, case("five-stage")), "answer")


@pytest.mark.parametrize(("fails", "shown"), [(1 - 3.4e-12, "3.4e-12"), (1.0, "< 1e-14")])
def test_a_reliability_is_not_rounded_to_nothing(fails, shown):
    assert reliability(fails) == shown


def test_the_working_does_not_search_the_problem_once_a_row(client, cast, monkeypatch):
    stage = cooling_loop()["subsystems"][0]
    stages = [stage | {"name": f"S{at}"} for at in range(30)]
    stages[0] = cooling_loop()["subsystems"][1]
    run, searches = solved(cast, {"limits": {"cost": 700}, "subsystems": stages}), []
    monkeypatch.setattr(solvers.Problem, "has_ranges", property(searches.append))
    assert "Relaxed Rounded Refined" in page(client, run, "working")
    assert len(searches) < 10
