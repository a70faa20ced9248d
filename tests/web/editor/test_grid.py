"""The grid's saves, sent as its script sends them."""

import json
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

import solvers
from projects.services.runs import actions
from projects.services.systems.saving import create_system, save_system
from tests.support.api import client_for
from tests.support.cast import cooling_loop, signed_in
from tests.support.problems import CASES, case
from tests.web.editor.test_table import chain


class Grid:
    def __init__(self, user, system, language="en", **query):
        self.client, self.system = signed_in(user), system
        self.client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
        start = self.client.get(system.get_absolute_url(), query).context["grid"]["start"]
        self.entries, self.rows = start | {"head": {}}, start["rows"]

    def add(self, **typed):
        self.rows.append({"id": f"n{len(self.rows)}", "typed": typed})

    def type(self, row, column, text):
        self.rows[row]["typed"][column] = text
        return self.save()

    def save(self, status=200, **extra):
        url, body = f"/systems/{self.system.pk}/grid/", json.dumps(self.entries | extra)
        response = self.client.post(url, body, content_type="application/json")
        assert response.status_code == status, response.content
        self.system.refresh_from_db()
        return response.json()

    def faults(self):
        answers = self.save()["rows"]
        rows = [("head", answers["head"]), *enumerate(answers[row["id"]] for row in self.rows)]
        return {(at, key): text for at, row in rows for key, text in row.get("faults", {}).items()}

    def part(self, subsystem=0, part=0):
        return self.system.current.document["subsystems"][subsystem]["parts"][part]


@pytest.fixture
def grid(cast):
    return Grid(cast.editor, cast.system)


def test_a_burst_is_one_revision_and_undo_is_an_earlier_state(cast, grid):
    for text in ("0.91", "0.92", "93%"):
        assert grid.type(0, "figure", text)["revision"] == 2
    assert (grid.part()["reliability"], cast.system.revisions.count()) == (0.93, 2)
    assert cast.system.revisions.get(number=1).document == cooling_loop()
    grid.rows[0]["typed"].clear()
    grid.save()
    assert cast.system.current.document == cooling_loop()


@pytest.mark.parametrize("event", ["page", "api", "run", "pause"])
def test_a_revision_that_anything_may_rest_on_never_changes(cast, grid, event):
    grid.type(0, "figure", "0.91")
    if event == "page":
        signed_in(cast.viewer).get(cast.system.get_absolute_url())
    elif event == "api":
        client_for(cast.owner).get(f"systems/{cast.system.pk}/")
    elif event == "run":
        actions.start_run(cast.system, cast.owner)
    else:
        cast.system.revisions.update(created_at=timezone.now() - timedelta(hours=1))
    assert [grid.type(0, "figure", text)["revision"] for text in ("0.92", "0.93")] == [3, 3]
    (part,) = cast.system.revisions.get(number=2).document["subsystems"][0]["parts"]
    assert part["reliability"] == 0.91


def test_a_clash_is_refused_and_saving_again_keeps_both(cast, grid):
    grid.type(0, "use:cost", "11")
    theirs = cast.document()
    theirs["subsystems"][0]["parts"][0]["uses"]["cost"] = 12
    theirs["subsystems"].insert(0, {"name": "Fan", "parts": [{"name": "F", "reliability": 0.5}]})
    save_system(cast.system, cast.owner, theirs)
    grid.rows[0]["typed"]["figure"] = "0.95"
    grid.add(subsystem="Filter", figure="0.7")
    clash = grid.save(409)
    assert "Use of cost 11 → 12" in clash["clash"]
    grid.save(over=clash["over"])
    assert [s["name"] for s in cast.document()["subsystems"]] == ["Fan", "Pump", "Valve", "Filter"]
    assert grid.part(1) == {"name": "P-100", "reliability": 0.95, "uses": {"cost": 12}}


def test_a_cell_at_fault_holds_back_no_other(grid):
    grid.rows[0]["typed"] |= {"figure": "95", "use:cost": "12", "max_units": "2", "required": "3"}
    grid.rows[1]["typed"] |= {"figure": "abc", "schemes": "cold", "subsystem": "Pump"}
    grid.entries["head"] = {"limit:cost": "-1", "mission_hours": "2 years"}
    faults = grid.faults()
    assert faults.keys() == {
        *[(0, "figure"), (0, "max_units"), (1, "figure"), (1, "subsystem"), ("head", "limit:cost")]
    }
    assert "did you mean 0.95" in faults[0, "figure"]
    document = grid.system.current.document
    assert (document["mission_hours"], document["limits"]) == (17520, {"cost": 30})
    assert grid.part() == {"name": "P-100", "reliability": 0.9, "uses": {"cost": 12}}
    assert document["subsystems"][1]["schemes"] == [{"type": "cold_standby"}]


@pytest.mark.parametrize(
    ("language", "text", "stored"),
    [
        ("en", "60,000", 60000),
        ("en", "$3,200", 3200),
        ("en", "3.2k", 3200),
        ("en", "1.125", 1.125),
        ("de", "60.000", 60000),
        ("de", "1,125", 1.125),
        ("de", "2\u202f150,5", 2150.5),
        ("de-CH", "1.125", 1.125),
        ("de", "60,000", None),
        ("en", "140 kg", None),
    ],
)
def test_numbers_follow_the_locale(cast, language, text, stored):
    grid = Grid(cast.editor, cast.system, language)
    answer = grid.type(0, "use:cost", text)["rows"]["s0p0"]
    assert grid.part()["uses"]["cost"] == (stored or 10)
    assert ("faults" in answer) == (stored is None)
    grid.type(1, "use:cost", answer["cells"]["use:cost"])
    assert grid.part(1)["uses"]["cost"] == (stored or 10)


@pytest.mark.parametrize(
    ("model", "text", "stored"),
    [
        ("Reliability", "99.995%", {"reliability": 0.99995}),
        ("Reliability", "1 - 2e-18", {"failure_probability": 2e-18}),
        ("Failure probability", "1 in 2,5 million", {"failure_probability": 4e-7}),
    ],
)
def test_a_figure_is_read_as_results_print_it(cast, model, text, stored):
    grid = Grid(cast.editor, cast.system, "de")
    grid.rows[0]["typed"]["model"] = model
    grid.type(0, "figure", text)
    assert grid.part() == {"name": "P-100", "uses": {"cost": 10}} | stored


def test_a_reading_is_shown_and_a_doubtful_one_refused(grid):
    notes = grid.type(0, "use:cost", "1,250")["rows"]["s0p0"]["notes"]
    assert notes == {"use:cost": "“1,250” was read as 1250."}
    grid.type(1, "figure", "0,85")
    assert "may mean 1250 or 1.25" in grid.faults()[0, "use:cost"]


def test_the_first_unit_typed_is_kept_and_others_are_converted(grid):
    grid.type(0, "use:weight", "140 kg")
    grid.type(1, "use:weight", "500 g")
    assert [grid.part(at)["uses"]["weight"] for at in (0, 1)] == [140, 0.5]
    assert grid.system.current.head["resource_units"] == {"weight": "kg"}


def test_a_new_part_takes_the_model_of_the_one_before(grid):
    grid.add(subsystem="Fan", figure="7 years")
    grid.add(figure="42,000")
    grid.add(subsystem="Fan", part="Ageing", model="wei", figure="1.5; 20,000")
    grid.save()
    assert grid.system.current.document["subsystems"][2]["parts"] == [
        {"name": "Fan", "mtbf_hours": 61320},
        {"name": "Fan 2", "mtbf_hours": 42000},
        {"name": "Ageing", "weibull": {"shape": 1.5, "scale_hours": 20000}},
    ]


@pytest.mark.parametrize("name", ["pump-station", "five-stage", "edge-upgraded-voter", "edge-fit"])
def test_retyping_every_cell_as_it_is_shown_changes_nothing(cast, name):
    system = create_system(cast.project, cast.owner, case(name))
    before, grid = solvers.load_problem(system.current.document), Grid(cast.editor, system, "de")
    for row in grid.rows:
        row["typed"] = dict(row["saved"])
    assert grid.faults() == {}
    assert solvers.load_problem(system.current.document).model_dump() == before.model_dump()


def test_what_the_page_does_not_show_is_kept(cast):
    system = chain(cast, 12, parts=10).system
    grid = Grid(cast.editor, system, q="S1")
    del grid.rows[1]
    grid.type(0, "subsystem", "Renamed")
    subsystems = system.current.document["subsystems"]
    assert [s["name"] for s in subsystems] == ["S0", "Renamed", *(f"S{n}" for n in range(2, 12))]
    assert [part["name"] for part in subsystems[1]["parts"]] == [
        f"P{n}" for n in range(10) if n != 1
    ]


def test_one_paste_with_headings_gives_the_pump_station(cast):
    system = create_system(cast.project, cast.owner, {"subsystems": []}, unfinished=True)
    grid, url = Grid(cast.editor, system), f"/systems/{system.pk}/grid/paste/"
    text = (CASES / "pump-station.csv").read_text().replace(",", "\t")
    rows = grid.client.post(url, {"text": text, "resource": "cost"}).json()["rows"]
    grid.rows += [row | {"id": f"n{at}"} for at, row in enumerate(rows)]
    answer = grid.save(
        head={"mission_hours": "8760", "limit:cost": "60,000", "limit:weight": "900"}
    )
    assert (
        solvers.solve(system.current.document).totals == solvers.solve(case("pump-station")).totals
    )
    assert answer["rows"]["n0"]["cells"]["use:weight"] == "48.5"
    assert grid.client.post(url, {"text": "Fan\tF-1\t0.9\nPump\tP\t0.8"}).json() == {}


def test_entries_that_fit_no_revision_are_refused(grid):
    grid.save(400, base=99)
    grid.save(400, rows="none")
    for origin in ({"owner": 7}, {"owner": "forged"}):
        grid.save(422, rows=[{"id": "a", **origin}])
    assert grid.system.current.number == 1


def test_a_save_takes_the_same_queries_at_any_size(cast):
    def count(length):
        grid = Grid(cast.editor, chain(cast, length).system)
        grid.type(0, "figure", "0.5")
        with CaptureQueriesContext(connection) as queries:
            grid.type(0, "figure", "0.6")
        return len(queries)

    assert count(400) == count(800)


def test_a_form_shows_its_other_faults_beside_an_unreadable_number(editor):
    errors = editor.errors("edit_subsystem", 0, repeat="many", required="3", max_units="2")
    assert errors.keys() == {"repeat", "max_units"}


def test_only_what_can_change_the_answer_puts_a_run_out_of_date(cast, editor):
    run = actions.start_run(cast.system, cast.editor)
    editor.save("edit_goal", name="Renamed", description="New words")
    editor.save("edit_part", 0, 0, part_description="From the new catalogue")
    editor.arrange("down", 0)
    assert (editor.revision().number, run.revision.is_current_for(editor.system)) == (4, True)
    editor.save("edit_part", 0, 0, reliability="0.81")
    editor.revision()
    assert not run.revision.is_current_for(editor.system)
