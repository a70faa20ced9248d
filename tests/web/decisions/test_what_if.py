import json

import pytest

from projects.models import Run
from projects.services.systems import saving
from projects.services.teams import projects
from tests.support.cast import case, cooling_loop, signed_in
from tests.support.decisions import one_stage, solved, text_of, with_target


def try_out(client, run, typed):
    return client.post(f"/runs/{run.pk}/what-if/", typed)


def result_of(response):
    return response.context["effect"]["result"]


def test_a_change_shows_its_effect_and_stores_nothing(cast, run):
    effect = text_of(try_out(signed_in(cast.viewer), run, {"s1-0-units": "3"}))
    assert "Reliability 0.98208 Failure probability 0.01792 −63.9%" in effect  # 0.99 × 0.992
    assert "35 +5 The design is 5 over the limit of 30 on cost." in effect
    assert Run.objects.count() == 1


def test_only_an_editor_of_an_open_project_keeps_it(client, cast, run):
    typed = {"s0-0-units": "1", "name": "One pump", "keep": ""}
    assert try_out(signed_in(cast.viewer), run, typed).status_code == 403
    try_out(client, run, typed)
    own = Run.objects.first()
    assert (own.name, own.kind, own.reliability) == ("One pump", "evaluate", pytest.approx(0.864))
    projects.set_archived(cast.project, cast.owner, True)
    assert try_out(client, run, typed).status_code == 403


def test_todays_design_needs_no_run_and_stays_with_the_revision_it_was_typed_for(client, cast):
    path = f"/systems/{cast.system.pk}/design/"
    assert "The same as the bare system Reliability 0.72" in text_of(client.get(path))
    saving.save_system(cast.system, cast.owner, case("three-stage"))
    client.post(path, {"revision": "1", "s1-0-units": "2", "name": "Today", "keep": ""})
    today = Run.objects.get()
    assert (today.revision.number, today.reliability) == (1, pytest.approx(0.864))


def test_an_unfinished_system_has_no_design_yet(client, cast):
    system = saving.create_system(cast.project, cast.owner, {"name": "New"}, unfinished=True)
    assert "Finish the system" in text_of(client.get(f"/systems/{system.pk}/design/", follow=True))


@pytest.mark.parametrize(
    "name", ["pump-station", "hybrid-50", "fyffe", "generator-assembly", "identical-one-dear"]
)
def test_an_untouched_sheet_is_the_runs_design(client, cast, name):
    run = solved(cast, case(name))
    assert result_of(client.get(f"/runs/{run.pk}/what-if/"))["design"] == run.result["design"]


def test_parts_schemes_upgrades_and_ranges_can_be_changed(client, cast):
    document = one_stage({"reliability": 0.5}, max_units=3)
    document["subsystems"][0]["schemes"] = [{"type": "active"}, {"type": "majority"}]
    upgrade = {"max_steps": 2, "cost_factor": 1}
    ranged = {"reliability": {"min": 0.6, "max": 0.9}, "upgrade": upgrade, "uses": {"cost": 1}}
    document["subsystems"][0]["parts"].append({"name": "Q", **ranged})
    typed = {"part": "1", "scheme": "majority", "upgrade_steps": "1", "chosen_reliability": "80%"}
    typed = {f"s0-0-{key}": value for key, value in (typed | {"units": "3"}).items()}
    result = result_of(try_out(client, solved(cast, document), typed))
    assert (result["reliability"], result["totals"]) == (pytest.approx(0.972), {"cost": 6})


def test_parts_can_be_mixed(client, cast):
    document = one_stage({"reliability": 0.5}, max_units=3, mixing=True)
    document["subsystems"][0]["parts"].append({"name": "Q", "reliability": 0.9})
    typed = {"s0-0-units0": "2", "s0-0-units1": "1"}
    assert result_of(try_out(client, solved(cast, document), typed))[
        "reliability"
    ] == pytest.approx(0.975)


def test_the_copies_of_a_repeated_subsystem_can_be_built_in_two_ways(client, cast):
    run = solved(cast, one_stage({"reliability": 0.9}, max_units=2, repeat=5))
    typed = {"s0-1-repeat": "2", "s0-1-units": "1"}
    assert "come to 7 copies, not 5" in text_of(try_out(client, run, typed))
    split = result_of(try_out(client, run, typed | {"s0-0-repeat": "3"}))
    assert split["reliability"] == pytest.approx(0.99**3 * 0.9**2)


def test_edits_survive_turning_the_page(client, cast):
    stage = cooling_loop()["subsystems"][0] | {"max_units": 2}
    run = solved(cast, {"subsystems": [stage | {"name": f"S{at}"} for at in range(60)]})
    second = try_out(client, run, {"s0-0-units": "1", "go_to": "2"})
    assert second.context["page"].number == 2
    edits = second.context["sheet"].edits
    both = try_out(client, run, {"edits": edits, "s59-0-units": "1", "page": "2"})
    assert result_of(both)["reliability"] == pytest.approx(0.99**58 * 0.9**2)
    undone = try_out(client, run, {"edits": edits, "s0-0-units": "2"})
    assert json.loads(undone.context["sheet"].edits) == {}


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        *(("units", text) for text in ("", "0", "-1", "1.5", "two", "nan", "1e999", "\0")),
        ("part", "7"),
        ("scheme", "majority"),
    ],
)
def test_a_wrong_entry_is_named_by_its_subsystem_and_nothing_is_kept(client, run, name, typed):
    response = try_out(client, run, {f"s1-0-{name}": typed, "s0-0-units": "7", "keep": ""})
    pump, valve = response.context["sheet"].lines
    assert (response.status_code, Run.objects.count()) == (422, 1)
    assert (pump.values["units"], pump.errors, len(valve.errors)) == ("7", {}, 1)


@pytest.mark.parametrize("edits", ["[", "[1]", "[" * 5000, '{"s0-0-units": {"a": "\\ud800"}}'])
def test_a_damaged_hidden_field_is_no_error_of_the_server(client, run, edits):
    assert try_out(client, run, {"edits": edits}).status_code in (200, 422)


def test_an_absurd_count_is_no_error_of_the_server(client, cast):
    run = solved(cast, one_stage({"reliability": 0.9, "uses": {"cost": 1e100}}, max_units=2))
    for extra in ({}, {"keep": ""}):
        typed = {"s0-0-units": "1e299", **extra}
        assert client.post(f"/runs/{run.pk}/what-if/", typed, follow=True).status_code in (200, 422)


def test_the_effect_is_held_against_the_target(client, cast):
    response = client.get(f"/runs/{solved(cast, with_target()).pk}/what-if/")
    assert "Failure probability, at most 0.05 0.0496" in text_of(response)
