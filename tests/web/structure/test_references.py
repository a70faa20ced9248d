"""Renaming and deleting subsystems, by every way in, keeps the structure and the twins sound."""

import pytest
from django.urls import reverse

import solvers
from projects.services.documents.answer_digest import answer_digest
from projects.services.documents.block_tree import whole_tree
from projects.services.documents.block_words import in_words
from projects.services.documents.diff import diff_documents
from projects.services.documents.merging import merged
from projects.services.documents.references import kept_sound
from projects.services.systems import imports, saving
from projects.services.systems.before_solving import bare_system
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings
from tests.support.api import client_for
from tests.support.editor import Editor
from tests.support.structures import lanes, subsystem


@pytest.fixture
def editing(cast):
    return Editor(cast.editor, saving.create_system(cast.project, cast.owner, lanes()))


def placed(document):
    assert solvers.check_draft(document) == []
    return whole_tree(document).subsystems()


def plain(structure, names="ABCD"):
    return {"structure": structure, "subsystems": [subsystem(name) for name in names]}


def network(*links):
    listed = [{"from": a, "to": b} | ({"through": c[0]} if c else {}) for a, b, *c in links]
    return {"network": {"from": "i", "to": "o", "links": listed}}


def test_the_forms_rename_and_leave_the_structure_alone(editing):
    editing.save("edit_subsystem", 0, name="Main pump", position="3")
    editing.save("edit_goal", name="Renamed")
    document = editing.document()
    assert placed(document) == ["Main pump", "Valve A", "Pump B", "Valve B", "Tie"]
    assert {"name": "Pump B", "same_as": "Main pump"} in document["subsystems"]


def test_the_form_makes_and_unmakes_a_twin(editing):
    editing.save("edit_subsystem", 2, same_as="")
    assert editing.document()["subsystems"][2] == subsystem("Pump B")
    editing.save("edit_subsystem", 2, optional="on")
    assert editing.document()["subsystems"][2]["optional"] is True
    editing.save("edit_subsystem", 2, same_as="Tie")
    assert editing.document()["subsystems"][2] == {"name": "Pump B", "same_as": "Tie"}
    assert "circle" in editing.errors("edit_subsystem", 4, same_as="Pump B")["same_as"]


def test_a_deleted_leader_hands_its_parts_to_its_twin(editing):
    editing.arrange("delete", 0)
    assert placed(editing.document()) == ["Valve A", "Pump B", "Valve B", "Tie"]
    assert editing.document()["subsystems"][1] == subsystem("Pump B")


def test_the_api_renames_and_deletes(cast, editing):
    client, rows = client_for(cast.editor), list(editing.system.subsystems.all())
    client.put(reverse("api:subsystem", args=[rows[1].pk]), subsystem("Gate"))
    client.delete(reverse("api:subsystem", args=[rows[4].pk]))
    assert placed(editing.document()) == ["Pump A", "Gate", "Pump B", "Valve B"]
    assert editing.document()["subsystems"][3]["same_as"] == "Gate"


def test_the_grid_swaps_names_deletes_a_row_and_refuses_a_part_for_a_twin(editing):
    start = editing.page().context["grid"]["start"]
    rows = [{key: row[key] for key in ("id", "owner", "part", "typed")} for row in start["rows"]]
    rows[0]["typed"], rows[1]["typed"] = {"subsystem": "Valve A"}, {"subsystem": "Pump A"}
    rows[2]["typed"] = {"part": "Its own"}
    entries = {key: start[key] for key in ("sheet", "base", "shown")} | {"rows": rows[:4]}
    url = reverse("grid_save", args=[editing.system.pk])
    answer = editing.client.post(url, entries, content_type="application/json").json()
    assert 'takes everything from "Valve A"' in answer["rows"]["s2"]["faults"]["part"]
    assert placed(editing.document()) == ["Valve A", "Pump A", "Pump B", "Valve B"]
    assert editing.document()["subsystems"][2] == {"name": "Pump B", "same_as": "Valve A"}


def test_the_grid_loads_again_when_a_twin_inherits_parts(editing):
    start = editing.page().context["grid"]["start"]
    rows = [{key: row[key] for key in ("id", "owner", "part", "typed")} for row in start["rows"]]
    entries = {key: start[key] for key in ("sheet", "base", "shown")} | {"rows": rows[1:]}
    url = reverse("grid_save", args=[editing.system.pk])
    assert editing.client.post(url, entries, content_type="application/json").json()["reload"]
    assert editing.document()["subsystems"][1] == subsystem("Pump B")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"parallel": [{"series": ["A", "B"]}, "C"]}, {"parallel": ["B", "C"]}),
        ({"parallel": ["A", "B"]}, None),
        ({"at_least": 3, "of": ["A", "B", "C"]}, {"at_least": 2, "of": ["B", "C"]}),
        ({"paths": [["A"], ["A", "B"], ["C", "D"]]}, {"paths": [["B"], ["C", "D"]]}),
        (network("ioA", "ioB"), network("ioB")),
        (network("ixA", "xoB", "ioC"), network("ix", "xoB", "ioC")),
        (network("ixA", "xoB", "xoC"), network("ix", "xoB", "xoC")),
    ],
)
def test_deleting_never_opens_a_path_that_cannot_fail(before, after):
    assert kept_sound(plain(before), plain(before, "BCD")).get("structure") == after


def test_my_rename_and_their_structure_are_both_kept():
    base, theirs = plain({"parallel": ["A", "B"]}), plain({"parallel": ["A", "B", "C"]})
    theirs["subsystems"].append({"name": "E", "same_as": "A"})
    both = merged(base, plain({"parallel": ["X", "B"]}, "XBCD"), theirs)
    assert both["structure"] == {"parallel": ["X", "B", "C"]}
    assert both["subsystems"][4] == {"name": "E", "same_as": "X"}


def test_a_groups_name_does_not_date_a_result_but_its_joint_does():
    digest = answer_digest(plain({"parallel": ["A", "B"]}))
    assert answer_digest(plain({"name": "Feed", "parallel": ["A", "B"]})) == digest
    assert answer_digest(plain({"series": ["A", "B"]})) != digest


def test_the_bare_system_of_unfinished_inputs_keeps_its_structure():
    document = plain({"parallel": ["A", "B", "C"]}, "AB")
    document["subsystems"] += [{"name": "C"}, {"name": "D", "same_as": "C"}]
    bare = bare_system(document)
    assert (bare.failure_probability, bare.left_out) == (pytest.approx(0.01), 2)


def test_a_parts_list_keeps_the_structure_and_a_whole_problem_drops_it(editing):
    def read(text, name):
        return imports.read(text.encode(), name, Answers(), Settings(), editing.system)

    rows = "Subsystem,Part,Reliability,Cost\nPump A,P,0.9,1\nTie,T,0.9,1\nFan,F,0.9,1\n"
    reading = read(rows, "parts.csv")
    assert placed(reading.problem.to_dict()) == ["Pump A", "Pump B", "Tie", "Fan"]
    assert "taken out of the structure: Valve A and Valve B." in " ".join(reading.findings.notes)
    whole = '{"subsystems": [{"name": "A", "parts": [{"name": "P", "reliability": 0.9}]}]}'
    assert "structure is dropped" in read(whole, "new.json").findings.notes[-1]


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (None, {"parallel": ["A", "B"]}, "Structure A and B in series → A and B in parallel"),
        (
            {"name": "Feed", "parallel": ["A", "B", "C"]},
            {"name": "Feed", "at_least": 2, "of": ["A", "B", "C"]},
            "Structure “Feed”: A, B and C in parallel → “Feed”: at least 2 of 3: A, B and C",
        ),
        (
            {"parallel": ["A", "B"]},
            {"name": "Feed", "parallel": ["A", "B"]},
            "Group name Feed added",
        ),
        (network("ioA"), network("ioA", "ioA"), "Structure link between i and o through A added"),
        (
            {"parallel": ["A", "B"]},
            {"parallel": ["B", "A"]},
            "Structure A and B in parallel → B and A in parallel",
        ),
    ],
)
def test_a_change_of_structure_is_put_in_words(before, after, words):
    assert [str(c) for c in diff_documents(plain(before), plain(after))] == [f"System: {words}"]


def test_a_rename_is_no_change_of_structure():
    old, new = plain({"parallel": ["A", "B"]}), plain({"parallel": ["X", "B"]}, "XBCD")
    assert [str(change) for change in diff_documents(old, new)] == ["X: Name A → X"]
    assert in_words(whole_tree(new)) == "(X and B in parallel), C and D in series"
