"""Entering repairable systems and safety functions."""

import pytest

from projects.services.documents.answer_digest import answer_digest
from projects.services.documents.diff import diff_documents
from projects.services.documents.labels import LABELS
from projects.services.systems.editing import Spot
from projects.services.systems.fault_labels import plain_message
from projects.services.systems.saving import create_system
from projects.web.editor.edits import GoalEdit, PartEdit, SubsystemEdit
from projects.web.editor.inputs import key_of
from solvers import Fault
from solvers.documents.goals import RUNNING_COST, SPURIOUS_TRIPS, TARGET_KEYS
from solvers.documents.measure_keys import OPTIONAL_KEYS
from solvers.documents.problem import LifeCycle
from tests.support.cast import cooling_loop, signed_in
from tests.support.editor import Editor
from tests.web.editor.test_grid import Grid

COST = key_of("cost")


def pumps(**head):
    part = {"name": "P", "mtbf_hours": 1000, "mttr_hours": 10, "uses": {"cost": 5}}
    return {"name": "Pumps", "subsystems": [{"name": "S", "max_units": 3, "parts": [part]}]} | head


def every_key(**head):
    """With keys that the measure ignores, and zeros."""
    document = pumps(**head)
    subsystem = document["subsystems"][0]
    scheme = {"type": "active", "failover_seconds": 0, "recovery_hours": 2}
    subsystem |= {"repair_crews": 1, "max_shelf_spares": 0, "schemes": [scheme]}
    subsystem |= {"test_intervals_hours": [4380, 8760.5], "common_cause_detected": 0}
    subsystem["parts"][0] |= {"lead_time_hours": 50, "spare_uses": {}, "fit_dd": 1e-6}
    subsystem["parts"][0] |= dict.fromkeys(["yearly_cost", "repair_cost", "test_cost"], 0)
    return document


def opened(cast, document):
    system = create_system(cast.project, cast.owner, document, unfinished=True)
    return Editor(cast.editor, system)


def submitted(edit, **typed):
    shown = {name: value for name, value in edit.form().initial.items() if value}
    form = edit.form(shown | typed)
    assert form.is_valid(), form.errors
    return edit.apply(form).document


def faults(editor):
    return [str(fault) for fault in editor.page().context["overview"].faults]


def columns(editor):
    return [column.key for column in editor.page().context["grid"]["columns"]][2:]


@pytest.mark.parametrize(
    "head",
    [
        {"mission_hours": 9},
        {"mission_hours": 9, "measure": "reliability_with_repair"},
        {"measure": "availability", "mission_hours": 9},
        {"goal": {"maximize": "availability"}, "limits": {RUNNING_COST: 0}},
        {"life_cycle": {"years": 3, "discount_rate": 0}},
        {"goal": {"minimize": "life_cycle_cost"}, "life_cycle": {"years": 3}},
        {"goal": {"minimize": RUNNING_COST, "availability": 0.999}},
        {"goal": {"minimize": "cost", "downtime_minutes_per_year": 0}},
        {"goal": {"minimize": "cost", "sil": 2}, "resource_units": {SPURIOUS_TRIPS: "1/a"}},
        {"goal": {"minimize": "cost"}, "measure": "pfd"},
    ],
)
def test_untouched_forms_keep_every_key(head):
    document = every_key(**head)
    for kind, spot in ((GoalEdit, Spot()), (SubsystemEdit, Spot(0)), (PartEdit, Spot(0, 0))):
        assert submitted(kind(document, spot)) == document


def test_a_mission_shows_no_field_of_another_measure():
    for kind in (GoalEdit, SubsystemEdit):
        keys = {key for e in kind(cooling_loop(), Spot()).form().applying() for key in e.path}
        assert not keys & {*OPTIONAL_KEYS, "life_cycle", RUNNING_COST, SPURIOUS_TRIPS}


@pytest.mark.parametrize(
    ("before", "typed", "after"),
    [
        ({"maximize": "reliability"}, {"measure": "pfd"}, {"maximize": "risk_reduction"}),
        ({"reliability": 0.999}, {"measure": "availability"}, {"availability": 0.999}),
        ({"reliability": 0.999}, {"measure": "pfd"}, {"pfd": 0.001}),
        ({"sil": 2}, {"measure": "reliability"}, {"failure_probability": 0.01}),
        ({"sil": 2}, {"target_sil": "3"}, {"sil": 3}),
        (
            {"availability": 0.9},
            {"target_availability": "0." + "9" * 20},
            {"unavailability": 1e-20},
        ),
        (
            {"availability": 0.9},
            {"uptime_target_kind": "downtime_minutes_per_year", "target_downtime": "2 h"},
            {"downtime_minutes_per_year": 120},
        ),
    ],
)
def test_a_goal_takes_its_measures_words(before, typed, after):
    least = {} if "maximize" in before else {"minimize": "cost"}
    assert submitted(GoalEdit(pumps(goal=least | before), Spot()), **typed)["goal"] == least | after


def test_a_change_of_measure_keeps_what_it_refuses_until_each_is_mended(cast, editor):
    editor.save("edit_goal", measure="availability")
    assert editor.document()["subsystems"] == cooling_loop()["subsystems"]
    assert "P-100 › Reliability is no way to fail under “Uptime”" in faults(editor)[0]
    assert list(editor.errors("edit_subsystem", 0, min_units="3", max_units="2")) == ["max_units"]
    editor.save("edit_part", 0, 0, model="availability", availability="99%", mttr_hours="30 min")
    grid = Grid(cast.editor, editor.system)
    grid.rows[1]["typed"] |= {"figure": "90%", "max_units": "2"}
    assert grid.faults() == {}
    assert faults(editor) == [
        "Pump › Max units is needed under “Uptime”",
        f"Valve › {grid.part(1)['name']} › MTTR (h) is needed under “Uptime”",
    ]
    assert (grid.part()["mttr_hours"], grid.part(1)["availability"]) == (0.5, 0.9)


def test_more_faults_than_are_listed_stop_no_save(cast):
    document = pumps(mission_hours=5)
    document["subsystems"][0]["parts"] = [{"name": f"P{n}", "fit": 5} for n in range(300)]
    editor = opened(cast, document)
    editor.save("edit_goal", measure="availability")
    editor.save("edit_part", 0, 0, mttr_hours="4")
    assert list(editor.errors("edit_part", 0, 299, mttr_hours="-4")) == ["mttr_hours"]


def test_a_life_cycle_and_its_goal(cast):
    editor = opened(cast, pumps(measure="availability", resource_units={"cost": "EUR"}))
    typed = {"years": "10", "discount_rate": "7%", "downtime_cost_per_hour": "€100"}
    typed[f"limit_{key_of(RUNNING_COST)}"] = "€2,000.5"
    editor.save("edit_goal", goal="life_cycle_cost", **typed)
    document, page = editor.document(), " ".join(editor.page().text.split())
    assert document["life_cycle"] == {
        "years": 10,
        "discount_rate": 0.07,
        "downtime_cost_per_hour": 100,
    }
    assert (document["limits"], faults(editor)) == ({RUNNING_COST: 2000.5}, [])
    assert "Least life-cycle cost </h2>" in page
    assert "<dt>Availability</dt>" in page
    assert columns(editor) == [
        *("model", "figure", "mttr_hours", "use:cost"),
        *("schemes", "required", "max_units", "repair_crews"),
    ]
    assert list(editor.errors("edit_goal", measure="reliability")) == ["goal"]
    editor.save("edit_goal", measure="reliability", goal="maximize")
    assert editor.document()["life_cycle"] == document["life_cycle"]


def test_a_safety_function_from_nothing(cast):
    signed_in(cast.editor).post(
        f"/projects/{cast.project.pk}/systems/new/", {"name": "Trip", "measure": "pfd"}
    )
    editor = Editor(cast.editor, cast.project.systems.get(name="Trip"))
    assert columns(editor) == [
        *("fit_du", "fit_dd", "fit_safe", "mttr_hours", "use:cost"),
        *("voting", "test_intervals_hours", "common_cause"),
    ]
    editor.save("add_subsystem", name="Valve", fit_du="2e-6/h", mttr_hours="0")
    errors = editor.errors("edit_subsystem", 0, test_intervals_hours="1 year; 0", voting="1oo2")
    assert list(errors) == ["test_intervals_hours"]
    grid = Grid(cast.editor, editor.system)
    grid.add(subsystem="Sensor", fit_du="1.2e-6", mttr_hours="8", voting="1oo2,2 out of 3")
    assert "looks like a rate per hour" in grid.faults()[1, "fit_du"]
    grid.rows[1]["typed"] |= {"fit_du": "1200", "test_intervals_hours": "6 months; 8760; -1"}
    assert list(grid.faults()) == [(1, "test_intervals_hours")]
    grid.type(1, "test_intervals_hours", "6 months; 8760")
    valve, sensor = editor.document()["subsystems"]
    assert (valve["voting"], valve["test_intervals_hours"]) == (["1oo1", "1oo2", "2oo3"], [8760])
    assert (sensor["voting"], sensor["test_intervals_hours"]) == (["1oo2", "2oo3"], [4380, 8760])
    bare = editor.page().context["overview"].bare
    assert bare.failure_probability == pytest.approx(2e-6 * 4380 + 2 * 1.2e-6**2 * 4388 * 2928)


def test_voting_and_a_dangerous_rate_replace_what_a_mission_had(cast):
    editor = opened(cast, pumps(mission_hours=9))
    editor.save("edit_goal", measure="pfd")
    grid = Grid(cast.editor, editor.system)
    grid.rows[0]["typed"] |= {"fit_du": "50", "voting": "1oo2", "test_intervals_hours": "100"}
    assert (grid.faults(), faults(editor)) == ({}, [])


def test_a_block_with_headings_is_pasted_in_the_systems_measure(cast):
    editor = opened(cast, pumps(goal={"maximize": "availability"}))
    text = "Subsystem\tPart\tMTBF (h)\tMTTR (h)\tLead time (weeks)\tCost\nFan\tF\t9000\t4\t2\t7"
    grid = Grid(cast.editor, editor.system)
    pasted = grid.client.post(f"/systems/{editor.system.pk}/grid/paste/", {"text": text}).json()
    grid.rows += [row | {"id": "new", "typed": {}} for row in pasted["rows"]]
    assert (grid.faults(), faults(editor)) == ({}, [])
    assert (grid.part(1)["mttr_hours"], grid.part(1)["lead_time_hours"]) == (4, 336)
    assert editor.document()["goal"] == {"maximize": "availability"}


def test_a_renamed_resource_follows_into_shelf_spares():
    document = every_key(measure="availability")
    document = submitted(PartEdit(document, Spot(0, 0)), **{f"spare_{COST}": "3"})
    document = submitted(GoalEdit(document, Spot()), **{f"resource_{COST}": "euros"})
    assert document["subsystems"][0]["parts"][0]["spare_uses"] == {"euros": 3}


def test_every_key_has_a_label():
    keys = {*OPTIONAL_KEYS, "measure", *(f"goal.{key}" for key in TARGET_KEYS)}
    assert keys | {f"life_cycle.{key}" for key in LifeCycle.model_fields} <= LABELS.keys()


def test_only_the_meaning_of_a_measure_counts_as_a_change():
    stated, implied = pumps(measure="availability"), pumps(goal={"maximize": "availability"})
    assert (answer_digest(stated), diff_documents(stated, implied)) == (answer_digest(implied), [])
    assert answer_digest(pumps(measure="reliability")) == answer_digest(pumps())
    assert answer_digest(stated) != answer_digest(pumps())
    (change,) = diff_documents(pumps(), implied)
    assert str(change) == "System: What matters Surviving a mission → Uptime"


def test_spares_that_use_nothing_are_a_change():
    free, priced = every_key(), every_key()
    del priced["subsystems"][0]["parts"][0]["spare_uses"]
    assert answer_digest(free) != answer_digest(priced)
    assert len(diff_documents(priced, free)) == 1


@pytest.mark.parametrize(
    "message",
    ['must be a number; a curve needs "reliability": {"min"}', 'a part of "Run under pfd" has'],
)
def test_only_a_measure_is_given_a_measures_label(message):
    assert plain_message(Fault((), "", message)) == message
