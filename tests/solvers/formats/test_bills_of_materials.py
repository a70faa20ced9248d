"""A list of components becomes assemblies, however it shows their levels."""

import pytest
from openpyxl.styles import Alignment

from tests.support.spreadsheets import as_workbook, faults, only_question, parts, read, subsystems

BOARD = {
    "name": "Board",
    "components": [
        {"name": "Chip", "quantity": 2, "fit": 100, "uses": {"cost": 4}},
        {"name": "Cap", "quantity": 10, "fit": 3, "uses": {"cost": 0.1}},
    ],
}
FAN = {"name": "Fan", "fit": 900, "uses": {"cost": 12}}
ROWS = [("Board", "1,230,9"), ("Chip", "2,100,4"), ("Cap", "10,3,0.1"), ("Fan", "1,900,12")]


def bill(heading, *marks):
    lines = (f"{mark}{name},{rest}\n" for mark, (name, rest) in zip(marks, ROWS, strict=True))
    return f"{heading}Part,Qty,FIT,Cost\n" + "".join(lines)


def indented_workbook():
    def indent(sheet):
        sheet["A3"].alignment = sheet["A4"].alignment = Alignment(indent=1)

    rows = ([name, *map(float, rest.split(","))] for name, rest in ROWS)
    return as_workbook([["Part", "Qty", "FIT", "Cost"], *rows], indent)


LEVELS = bill("Level,", "1,", "2,", "2,", "1,")
LAYOUTS = {
    "levels": LEVELS,
    "from 0": bill("Stufe,", "0,", "1,", "1,", "0,"),
    "decimals": bill("Level,", "1.0,", "2.0,", "2e0,", "１,"),
    "dots": bill("BOM level,", ".1,", "..2,", "..2,", ".1,"),
    "outline": bill("Item,", "1,", "1.1,", "1.2,", "2,"),
    "parents": bill("Parent,", ",", "Board,", "Board,", ","),
    "spaces": bill("", "", "  ", "  ", ""),
    "dashes": bill("", "", "- ", "- ", ""),
    "indents": indented_workbook(),
    "no totals": LEVELS.replace("230,9", ","),
    "with a total": LEVELS + ",Total,,1130,21\n",
    "system on top": bill("Level,", "1,", "2,", "2,", "1,").replace(
        "\n", "\n0,Rack,1,1130,21\n", 1
    ),
    "groups": "Assembly,Part,Qty,FIT,Cost\nBoard,Chip,2,100,4\n,Cap,10,3,0.1\nFan,,1,900,12\n",
}


@pytest.mark.parametrize("content", LAYOUTS.values(), ids=LAYOUTS)
def test_a_bill_is_asked_about_and_then_nested(content):
    assert "assemblies" in only_question(content).options
    assert subsystems(content, rows="assemblies") == [
        {"name": "Board", "parts": [BOARD]},
        {"name": "Fan", "parts": [FAN]},
    ]


@pytest.mark.parametrize("position", [1, 3])
def test_an_assemblys_own_row_among_its_group_is_not_counted_again(position):
    lines = ["Assembly,Part,Qty,FIT", "Board,Chip,2,100", "Board,Cap,10,3"]
    lines.insert(position, "Board,,,230")
    (board,) = parts("\n".join(lines), rows="assemblies")
    assert [component["name"] for component in board["components"]] == ["Chip", "Cap"]


def test_the_single_row_at_the_top_names_the_system():
    assert read(LAYOUTS["system on top"], rows="assemblies").checked().name == "Rack"


def test_the_assemblies_of_one_subsystem_are_its_alternatives():
    content = "Subsystem,Assembly,Part,Qty,FIT\nPower,A,X,2,5\nPower,A,Y,1,7\nPower,B,X,3,5\n"
    assert only_question(content).key == "rows"
    (power,) = subsystems(content, rows="assemblies")
    assert [(p["name"], len(p["components"])) for p in power["parts"]] == [("A", 2), ("B", 1)]


@pytest.mark.parametrize(
    ("answer", "cost", "fit"), [("components", 9, 230), ("own", 24, 480), ("stated", 15, 250)]
)
def test_an_assemblys_figure_that_is_no_sum_is_asked_about(answer, cost, fit):
    content = LEVELS.replace("230,9", "250,15")
    assert only_question(content, rows="assemblies").key == "parents"
    part = read(content, rows="assemblies", parents=answer).checked().subsystems[0].parts[0]
    assert part.unit_uses == {"cost": cost}
    assert (part.fit or sum(leaf.pieces * leaf.component.fit for leaf in part.leaves)) == fit


def test_a_price_on_the_assembly_alone_is_its_own():
    content = LEVELS.replace("100,4", "100,").replace("3,0.1", "3,")
    assert parts(content, rows="assemblies")[0]["uses"] == {"cost": 9}
    assert only_question(LEVELS.replace("230,9", ",").replace("100,4", "100,"), rows="assemblies")


def test_a_quantity_of_a_subsystem_is_asked_about():
    content = LEVELS.replace("Board,1", "Board,3")
    assert only_question(content, rows="assemblies").column == "C"
    board, _ = subsystems(content, rows="assemblies", columns={"Qty": "required"})
    assert (board["required"], board["parts"]) == (3, [BOARD])


def test_what_is_left_out_takes_its_components_along():
    assert parts(LEVELS + "1,Lamp,1,5,1\n", rows="assemblies", row_roles={"2": "ignore"})[0] == FAN
    unfitted = LEVELS.replace("230,9", ",").replace("Cap,10", "Cap,0")
    assert parts(unfitted, rows="assemblies")[0]["components"] == BOARD["components"][:1]


def test_alternatives_with_a_count_are_read_as_before():
    content = "Module,Part,Qty,FIT\nPump,X,2,5\nPump,Y,2,7\n"
    assert len(subsystems(content, columns={"Qty": "required"})[0]["parts"]) == 2
    assert len(parts("Subsystem,Part,Qty,FIT\nPump,X,1,5\nPump,Y,1,7\n")) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LEVELS.replace("2,Chip", "3,Chip"), "no assembly one level above"),
        (LEVELS.replace("2,Chip", ",Chip"), "needs a level"),
        (LEVELS.replace("230,9", ",").replace("2,100", "2.5,100"), 'Row 3, column C "Qty"'),
        (LEVELS.replace("230,9", ",").replace("2,100", "2,"), "Row 3: has no MTBF"),
        ("Level,Part,FIT\n1,Z,1\n" + "".join(f"{n},P,1\n" for n in range(1, 99)), "10 levels"),
    ],
    ids=range(5),
)
def test_a_fault_in_a_bill_has_its_row(content, message):
    assert message in faults(content, rows="assemblies")[0]
