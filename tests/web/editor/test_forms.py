import pytest

from projects.services.documents.drafts import without
from projects.services.systems.editing import Spot
from projects.services.systems.saving import create_system
from projects.web.editor.edits import GoalEdit, SubsystemEdit
from projects.web.editor.inputs import key_of
from solvers import problem_schema
from solvers.vocabulary import MEASURES
from tests.support.cast import cooling_loop
from tests.support.editor import Editor
from tests.support.problems import CASES, case

COST, WEIGHT = key_of("cost"), key_of("weight")
CASE_NAMES = sorted(path.stem for path in CASES.glob("*.json") if path.stem != "expected")


def test_every_key_of_the_format_has_an_input():
    documents = [cooling_loop() | {"measure": measure} for measure in MEASURES]
    forms = [kind(d, Spot()).form() for d in documents for kind in (GoalEdit, SubsystemEdit)]
    reachable = {step for form in forms for entry in form.inputs for step in entry.path}
    schema = problem_schema()
    # Groups, networks and links are built on the Structure page.
    shapes = without(schema["$defs"], "Group", "Network", "Link").values()
    keys = {key for shape in [schema, *shapes] for key in shape["properties"]} - {"structure"}
    # These are the rows of the table, a tick box for each scheme and the choice of goal.
    assert keys - reachable == {"format", "subsystems", "parts", "type", "maximize"}


@pytest.mark.parametrize("name", CASE_NAMES)
def test_saving_untouched_forms_changes_nothing(cast, name):
    editor = Editor(cast.editor, create_system(cast.project, cast.owner, case(name)))
    last = len(case(name)["subsystems"]) - 1
    editor.save("edit_goal")
    editor.save("edit_subsystem", last)
    editor.save("edit_part", last, 0)
    assert editor.revision().number == 1


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ({"reliability": "99.9%"}, {"reliability": 0.999}),
        ({"reliability": "0,95"}, {"reliability": 0.95}),
        ({"reliability": "0.99999999999999999999"}, {"failure_probability": 1e-20}),
        ({"model": "failure_probability", "failure_probability": "0"}, {"failure_probability": 0}),
        ({"model": "mtbf_hours", "mtbf_hours": "42 000"}, {"mtbf_hours": 42000}),
        ({"model": "failure_rate", "failure_rate": "1e-6"}, {"failure_rate": 1e-6}),
        ({"model": "fpmh", "fpmh": "2.5", "fit": "left over"}, {"fpmh": 2.5}),
        (
            {"model": "fit", "fit": "80", "duty_cycle": "25%", "dormant_factor": "0.1"},
            {"fit": 80, "duty_cycle": 0.25, "dormant_factor": 0.1},
        ),
        (
            {"model": "weibull", "weibull_shape": "2", "weibull_scale_hours": "9000"},
            {"weibull": {"shape": 2, "scale_hours": 9000}},
        ),
        (
            {"model": "erlang", "erlang_shape": "3", "erlang_rate": "0.001"},
            {"erlang": {"shape": 3, "rate": 0.001}},
        ),
        (
            {"upgradable": "on", "max_steps": "0", "cost_factor": "25%", "growth": "compound"},
            {
                "reliability": 0.9,
                "upgrade": {"max_steps": 0, "cost_factor": 0.25, "growth": "compound"},
            },
        ),
        (
            {"model": "range", "reliability_min": "0.5", "reliability_max": "0.9"}
            | {f"curve_{COST}": "mettas", f"factor_{COST}": "2", f"feasibility_{COST}": "0.4"},
            {
                "reliability": {"min": 0.5, "max": 0.9},
                "uses": {"cost": {"curve": "mettas", "factor": 2, "feasibility": 0.4}},
            },
        ),
        (
            {"new_resource": "weight", "new_use": "0", "part_description": "a\r\nb"},
            {"reliability": 0.9, "uses": {"cost": 10, "weight": 0}, "description": "a\nb"},
        ),
    ],
)
def test_a_part_keeps_what_its_model_needs(editor, typed, stored):
    editor.save("edit_goal", mission_hours="100")
    editor.save("edit_part", 0, 0, **typed)
    expected = {"name": "P-100", "uses": {"cost": 10}} | stored
    assert editor.document()["subsystems"][0]["parts"] == [expected]
    editor.save("edit_part", 0, 0)
    assert editor.document()["subsystems"][0]["parts"] == [expected]
    assert editor.revision().fault_count == 0


def test_a_subsystem_with_its_schemes(editor):
    typed = {
        "min_units": "1",
        "max_units": "3",
        "repeat": "4",
        "common_cause": "5%",
        f"factors_{COST}": "1, 1.9; 2,7",
        "scheme_active": "",
        "scheme_cold_standby": "on",
        "cold_standby_switch_reliability": "0.99",
        "cold_standby_switch_mode": "shared",
        f"cold_standby_use_{COST}": "2",
        "scheme_majority": "on",
        "majority_voter_factor_5": "40",
        "warm_standby_dormancy": "not ticked, so not read",
        "position": "2",
    }
    editor.save("edit_subsystem", 0, **typed)
    assert editor.document()["subsystems"][1] == cooling_loop()["subsystems"][0] | {
        "min_units": 1,
        "max_units": 3,
        "repeat": 4,
        "common_cause": 0.05,
        "unit_factors": {"cost": [1, 1.9, 2.7]},
        "schemes": [
            {
                "type": "cold_standby",
                "switch_reliability": 0.99,
                "switch_mode": "shared",
                "uses": {"cost": 2},
            },
            {"type": "majority", "voter_factor_5": 40},
        ],
    }


def test_a_new_subsystem_comes_with_its_first_part(editor):
    editor.save("add_subsystem", name="Fan", reliability="0.5", **{f"use_{COST}": "1"})
    part = {"name": "Fan", "reliability": 0.5, "uses": {"cost": 1}}
    assert editor.document()["subsystems"][2]["parts"] == [part]
    assert editor.revision().note == "Added Fan"


def test_a_target_and_a_renamed_resource(editor):
    typed = {f"resource_{COST}": "euros", "resource_new0": "weight", "limit_new0": "0"}
    editor.save("edit_goal", goal="minimize", target_reliability="99%", **typed)
    document = editor.document()
    assert document["goal"] == {"minimize": "euros", "reliability": 0.99}
    assert document["limits"] == {"euros": 30, "weight": 0}
    assert [s["parts"][0]["uses"] for s in document["subsystems"]] == [{"euros": 10}, {"euros": 5}]


def test_clearing_a_name_removes_the_resource(editor):
    editor.save("edit_part", 0, 0, new_resource="weight", new_use="3")
    editor.save("edit_goal", **{f"resource_{WEIGHT}": ""})
    assert editor.revision().resources == ["cost"]


@pytest.mark.parametrize(
    ("route", "typed", "field", "words"),
    [
        (("edit_part", 0, 0), {"reliability": "95"}, "reliability", "did you mean 0.95"),
        (("edit_part", 0, 0), {"reliability": "NaN"}, "reliability", "not a number"),
        (("edit_part", 0, 0), {f"use_{COST}": "-1"}, f"use_{COST}", "at least 0"),
        (("edit_part", 0, 0), {f"use_{COST}": "1e999"}, f"use_{COST}", "too large"),
        (("edit_part", 0, 0), {"part_name": "a\x00"}, "part_name", "Null"),
        (("edit_part", 0, 0), {"part_name": "x" * 201}, "part_name", "200 characters"),
        (("edit_part", 0, 0), {"new_resource": "COST", "new_use": "1"}, "new_resource", "already"),
        (("edit_part", 0, 0), {"new_resource": "mass", "new_use": "-1"}, "new_use", "at least 0"),
        (("add_part", 0), {"part_name": "P-100"}, "part_name", "name of another part"),
        (("edit_subsystem", 0), {"name": "Valve"}, "name", "name of another subsystem"),
        (("edit_subsystem", 0), {"required": "3", "max_units": "2"}, "max_units", "at least the 3"),
        (("edit_subsystem", 0), {"required": "1.5"}, "required", "whole number"),
        (("edit_subsystem", 0), {"scheme_active": ""}, "scheme_active", "at least one"),
        (("edit_subsystem", 0), {"position": "3"}, "position", "from 1 to 2"),
        (("edit_subsystem", 0), {f"factors_{COST}": "1 -2"}, f"factors_{COST}", "at least 0"),
        (
            ("edit_subsystem", 0),
            {"required": "2", "scheme_tmr_spares": "on"},
            "scheme_tmr_spares",
            "TMR with spares sets its own vote",
        ),
        (("add_subsystem",), {"name": "Fan", "reliability": "0"}, "reliability", "more than 0"),
        (("edit_goal",), {f"limit_{COST}": "-5"}, f"limit_{COST}", "at least 0"),
        (
            ("edit_goal",),
            {"resource_new0": "cost", "limit_new0": "1"},
            "resource_new0",
            "this name",
        ),
        (("edit_goal",), {"goal": "minimize", f"resource_{COST}": ""}, "minimize", "removed"),
    ],
)
def test_an_error_sits_by_its_field_and_nothing_is_saved(editor, route, typed, field, words):
    errors = editor.errors(*route, **typed)
    assert list(errors) == [field]
    assert words in errors[field]
    assert editor.revision().number == 1


def test_what_was_typed_is_kept(editor):
    response = editor.open("edit_part", 0, 0).save(part_name="Typed <b>", reliability="high")
    assert 'value="Typed &lt;b&gt;"' in response.text
    assert 'value="high"' in response.text


def test_the_preview_shows_the_bare_system_and_saves_nothing(editor):
    response = editor.open("edit_part", 0, 0).save(reliability="0.5", preview="1")
    assert response.context["bare"].failure_probability == pytest.approx(1 - 0.5 * 0.8)
    assert editor.revision().number == 1


@pytest.mark.parametrize("spelled_out", [False, True])
def test_a_value_changed_and_changed_back_makes_results_current_again(cast, spelled_out):
    document = cooling_loop()
    pump = document["subsystems"][0]
    pump["parts"][0]["upgrade"] = {"max_steps": 1, "cost_factor": 1}
    if spelled_out:
        document |= {"format": 1, "goal": {"maximize": "reliability"}, "description": None}
        pump |= {"mixing": False, "schemes": [{"type": "cold_standby", "uses": {}}]}
    editor = Editor(cast.editor, create_system(cast.project, cast.owner, document))
    first = editor.revision()
    for route, name, there, back in [
        (["edit_goal"], f"limit_{COST}", "31", "30"),
        (["edit_subsystem", 0], "max_units", "3", ""),
        (["edit_part", 0, 0], "reliability", "0.5", "90%"),
    ]:
        for value, current in ((there, False), (back, True)):
            editor.save(*route, **{name: value})
            assert (editor.revision().digest == first.digest) == current
