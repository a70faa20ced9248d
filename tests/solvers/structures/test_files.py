"""Block diagrams in parts lists, workbooks and fault trees."""

import io
import itertools
import math
from xml.etree import ElementTree

import openpyxl
import pytest

import solvers
from solvers.exports import export_result, export_system
from solvers.formats.importing import read_problem
from tests.solvers.checks import case, close

HEAD = "Subsystem,Part,Reliability,Cost,Parallel group,Same as,Optional\n"


def read(*groups):
    rows = (f"S{i},P,0.9,1,{group},," for i, group in enumerate(groups))
    return read_problem((HEAD + "\n".join(rows)).encode(), "plant.csv")


def test_a_column_names_groups_twins_and_what_may_be_left_out():
    text = HEAD + (
        "Grid,Feed,0.9,0,Source,,\nGenerator,G-1,0.8,9,source,,yes\n,G-2,0.9,12,,,\n"
        "UPS A,U,0.99,5,Feeds / A,,\nUPS B,,,,Feeds / B,UPS A,\n"
        "Clock,C,0.999,1,Feeds / A; Feeds > B,-,\nCooler,C,0.95,2,,,no\n"
    )
    reading = read_problem(text.encode(), "plant.csv")
    document = reading.checked().to_dict()
    paths = [{"name": side, "series": [f"UPS {side}", "Clock"]} for side in "AB"]
    assert document["structure"] == {
        "series": [
            {"name": "Source", "parallel": ["Grid", "Generator"]},
            {"name": "Feeds", "parallel": paths},
            "Cooler",
        ]
    }
    assert document["subsystems"][1]["optional"] is True
    assert document["subsystems"][3] == {"name": "UPS B", "same_as": "UPS A"}


def test_a_group_may_vote():
    structure = read("Trip (2oo3)", "Trip", "Trip").checked().to_dict()["structure"]
    assert structure == {"name": "Trip", "at_least": 2, "of": ["S0", "S1", "S2"]}


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        (("Train A", "Train B"), '"Train A" has one member'),
        (("Trip (2oo3)", "Trip"), "has 2 members, not 3"),
        (("T (series)", "T (parallel)"), "otherwise than an earlier row"),
        (("T >", "T", "T"), "names of groups"),
    ],
)
def test_a_doubtful_group_is_refused_at_its_cell(groups, words):
    with pytest.raises(solvers.ProblemError, match=words) as refusal:
        read(*groups).checked()
    assert "column E" in str(refusal.value)


@pytest.mark.parametrize(
    "name", ["large-dual-feed", "mirrored-lanes", "optional-tie", "edge-idle-subsystems"]
)
def test_a_workbook_carries_the_structure(name):
    document = case(f"structures/{name}")
    assert read_problem(export_system(document, "xlsx")).checked().to_dict() == document


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("C4", "S9", 'row 4: there is no subsystem "S9"'),
        ("A4", 5, "row 4: must have level 3"),
        ("B3", "Series", "row 3: is .Series., but must be Link"),
        ("D4", 2, "row 4: has Needed, which does not go with Subsystem"),
        ("G3", "perhaps", "row 3: One way must be yes or no"),
    ],
)
def test_a_fault_of_the_structure_sheet_names_its_row(cell, value, words):
    book = openpyxl.load_workbook(io.BytesIO(export_system(case("structures/bridge"), "xlsx")))
    book["Structure"][cell] = value
    book.save(saved := io.BytesIO())
    with pytest.raises(solvers.ProblemError, match=words):
        read_problem(saved.getvalue()).checked()


def top_event_chance(text):
    """By listing the states of the basic events."""
    root = ElementTree.fromstring(text)
    gates = {gate.get("name"): gate[-1] for gate in root.iter("define-gate")}
    events = {e.get("name"): float(e[-1].get("value")) for e in root.iter("define-basic-event")}

    def occurs(node, state):
        if node.tag in ("gate", "basic-event"):
            name = node.get("name")
            return state[name] if name in state else occurs(gates[name], state)
        needed = {"or": 1, "and": len(node)}.get(node.tag) or int(node.get("min"))
        return sum(occurs(member, state) for member in node) >= needed

    states = (
        dict(zip(events, s, strict=True)) for s in itertools.product((0, 1), repeat=len(events))
    )
    return sum(
        math.prod(q if state[name] else 1 - q for name, q in events.items())
        for state in states
        if occurs(gates["system-fails"], state)
    )


@pytest.mark.parametrize(
    "name", ["bridge", "optional-tie", "edge-repeat-in-parallel", "mirrored-lanes"]
)
def test_every_export_of_a_result_holds_the_design(name):
    document = case(f"structures/{name}")
    result = solvers.solve(document).to_dict()
    tree = export_result(document, result, "xml")
    assert top_event_chance(tree) == close(result["failure_probability"])
    table = export_result(document, result, "csv").decode()
    assert all(subsystem["name"] in table for subsystem in document["subsystems"])
    book = openpyxl.load_workbook(io.BytesIO(export_result(document, result, "xlsx")))
    bought = list(book["Bill of materials"].values)
    assert sum(row[4] for row in bought[1:-1]) == close(result["totals"]["cost"])
