import pytest

from projects.models import Run
from projects.services.decisions import analyses
from projects.services.queue import attempts
from projects.services.runs import actions
from projects.services.systems import saving
from tests.support.cast import case, cooling_loop, signed_in
from tests.support.decisions import chart_of, kept, solved, text_of, with_target


def start(client, run, kind):
    return client.post(f"/runs/{run.pk}/analyse/", {"kind": kind}, follow=True)


def trace(client, run, **typed):
    return client.post(f"/runs/{run.pk}/trade-off/", {"resource": "cost", **typed}, follow=True)


def test_the_curve_marks_the_budget_and_the_target(client, cast):
    response = trace(client, solved(cast, with_target()))
    chart = chart_of(response, "trade-off")
    curve, own = chart["series"]
    assert (chart["y"]["log"], curve["x"][0], curve["x"][-1], own["x"]) == (True, 15, 60, [30])
    assert [(mark["axis"], mark["at"]) for mark in chart["marks"]] == [("x", 30), ("y", 0.05)]
    table = text_of(response, "frontier")
    assert "30 0.9504 0.0496 This run Meets the target" in table
    assert "35 0.98208 0.01792 Meets the target Over budget" in table


def test_a_point_opens_and_is_kept_under_the_inputs_it_was_found_for(client, cast, run):
    link = chart_of(trace(client, run), "trade-off")["series"][0]["links"][1]
    saving.save_system(cast.system, cast.owner, case("three-stage"))
    assert "Reliability 0.864" in text_of(client.get(link), "answer")
    assert client.post(link, {"name": "x" * 201}).status_code == 422
    client.post(link, {"name": "Thrifty"})
    own = Run.objects.first()
    assert (own.name, own.revision.number, own.totals) == ("Thrifty", 1, {"cost": 20})


def test_a_long_curve_is_a_stated_sample(client, cast):
    response = trace(client, solved(cast, case("hybrid-50")), points="3")
    assert "This is a sample of" in text_of(response, "frontier")
    assert chart_of(response, "trade-off")["series"][0]["style"] == "dots"


@pytest.mark.parametrize(
    ("field", "typed"),
    [("resource", "mass"), ("up_to", "lots"), ("up_to", "-1"), ("points", "1"), ("points", "2.5")],
)
def test_a_wrong_setting_shows_by_its_field(client, run, field, typed):
    response = trace(client, run, **{field: typed})
    assert (response.status_code, list(response.context["form"].errors)) == (422, [field])


def test_runs_of_the_same_inputs_share_a_curve_and_others_do_not(client, cast, run):
    curve = analyses.start_analysis(run, cast.editor, "frontier")
    same = kept(cast.system, cast.editor, 1, 1)
    other = actions.start_run(cast.system, cast.editor, overrides={"limits": {"cost": 40}})
    for subject, shown in ((same, curve), (other, None), (solved(cast, cooling_loop()), None)):
        response = client.get(f"/runs/{subject.pk}/trade-off/?analysis={curve.pk}")
        assert response.context["panel"].analysis == shown


def test_the_curve_as_csv(client, cast, run):
    curve = analyses.start_analysis(run, cast.editor, "frontier")
    lines = client.get(f"/runs/{curve.pk}/curve.csv").content.decode().splitlines()
    assert len(lines) == 1 + len(curve.result["points"])


def test_sensitivity(client, cast, run):
    text = text_of(start(client, run, "sensitivity"), "sensitivity")
    # At cost 27 the best is one pump and three valves; 33 buys no more than 30.
    assert "cost 0.1072 (+116%) at 27 0.0496 at 30 0.0496 (same) at 33" in text
    assert "The problem sets no target" in text
    text = text_of(start(client, solved(cast, with_target()), "sensitivity"), "sensitivity")
    assert "cost Infeasible at 27" in text
    assert "from 0.0496 to 0.16102. It misses its target" in text  # 1 - (1 - .19²)(1 - .36²)


def test_the_next_best(client, run):
    text = text_of(start(client, run, "next_best"), "next_best")
    assert "Next best 1 0.10144 +105% 30 same Pump: 1 × P-100" in text
    assert "Next best 5 0.28" in text


def test_the_three_levers_give_the_published_designs_and_can_be_compared(client, cast):
    # The published designs for one lever alone have no limit on volume.
    both = solved(cast, case("hybrid-50") | {"limits": {"cost": 4960}})
    response = start(client, both, "levers")
    ids = response.context["panels"][1].shown["compare"]
    designs = signed_in(cast.viewer).get(f"/compare/?ids={ids}").context["designs"]
    alone = [solved(cast, case(f"hybrid-50-{lever}-only")) for lever in ("redundancy", "upgrades")]
    expected = [run.reliability for run in (*alone, both)]
    assert [design.result["reliability"] for design in designs] == pytest.approx(expected)


def test_all_methods_agree_and_a_disagreement_would_show(client, run):
    text = text_of(start(client, run, "methods"), "methods")
    assert "agree on it" in text
    assert "Identical components Does not apply" in text
    stored = Run.objects.first().stored_result
    stored.document["cases"][-1]["result"]["details"]["objective"] = {"value": 1, "bound": 1}
    stored.save()
    assert "The methods disagree" in text_of(client.get(f"/runs/{run.pk}/alternatives/"))


def test_an_analysis_shows_progress_and_can_be_cancelled_or_fail(client, run, settings):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    assert "Waiting" in text_of(start(client, run, "levers"), "levers")
    cancelled = client.post(f"/runs/{Run.objects.first().pk}/cancel/", follow=True)
    assert "It was cancelled. Study the three levers" in text_of(cancelled, "levers")
    start(client, run, "levers")
    attempts.fail(attempts.claim_next("w"), "out_of_time", "It was stopped.")
    failed = client.get(f"/runs/{run.pk}/alternatives/")
    assert "It was stopped. Run again with up to 480 s" in text_of(failed, "levers")


def test_an_analysis_that_ran_out_of_time_says_so(client, cast, run):
    for kind in ("frontier", "next_best"):
        analysis = analyses.start_analysis(run, cast.editor, kind, time_limit=1e-9)
        assert "so this is not complete" in text_of(
            client.get(f"/runs/{analysis.pk}/", follow=True)
        )


def test_an_analysis_with_no_parent_has_a_page_of_its_own(client, cast):
    alone = actions.start_run(cast.system, cast.editor, kind="frontier")
    assert "efficient designs" in text_of(client.get(f"/runs/{alone.pk}/"), "frontier")


def test_a_refusal_is_a_message(client, cast):
    assert "the limit is 20,000" in text_of(
        start(client, solved(cast, case("identical")), "next_best")
    )


def test_the_curve_says_where_it_stops(client, run):
    assert "Traced up to cost 60. These are all" in text_of(trace(client, run), "frontier")


def test_the_curve_of_an_infeasible_run_is_against_the_limit_at_fault(client, cast):
    document = with_target() | {"limits": {"weight": 1}}
    for subsystem in document["subsystems"]:
        subsystem["parts"][0]["uses"]["weight"] = 3
    run = solved(cast, document)
    offered = client.get(f"/runs/{run.pk}/trade-off/").context["form"].initial
    assert (offered["resource"], offered["up_to"]) == ("weight", "24")
    assert "Meets the target" in text_of(start(client, run, "frontier"), "frontier")


def test_a_refused_analysis_says_why_on_its_own_page(client, cast):
    response = start(client, solved(cast, case("identical")), "next_best")
    assert response.request["PATH_INFO"].endswith("/alternatives/")
    assert "65,536" in text_of(response)
