import csv
import io

import openpyxl
import pytest

from solvers import evaluate, solve
from solvers.exports.csv_text import comparison_csv, curve_csv, result_csv, write_csv
from solvers.exports.result_tables import materials_table
from solvers.exports.result_workbook import result_workbook
from solvers.exports.system_workbook import system_workbook
from tests.support.problems import case

# Two of each: R = 0.99 × 0.96 = 0.9504, at a cost of 2 × 10 + 2 × 5 + 1 for the overhead.
PROBLEM = {
    "name": "=SUM(A1)",
    "limits": {"cost": 32},
    "subsystems": [
        {"name": "+Pump", "parts": [{"name": "=P", "reliability": 0.9, "uses": {"cost": 10}}]},
        {
            "name": "-Valve",
            "schemes": [{"type": "active", "uses": {"cost": 1}}],
            "parts": [{"name": "@V", "reliability": 0.8, "uses": {"cost": 5}}],
        },
    ],
}


def solved(problem):
    return problem, solve(problem).to_dict()


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def book_of(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    written = write_csv([["=1", "+1", "-1", "@a", " =1", "\tx", "a=b", -1.5, None]])
    assert rows_of(written) == [["'=1", "'+1", "'-1", "'@a", "' =1", "'\tx", "a=b", "-1.5", ""]]


def test_a_result_as_csv():
    headings, *rows = rows_of(result_csv(*solved(PROBLEM)))
    pump, valve, whole = (dict(zip(headings, row, strict=True)) for row in rows)
    assert (pump["Subsystem"], pump["Part"], pump["Units"]) == ("'+Pump", "'=P", "2")
    assert [row["Total cost"] for row in (pump, valve, whole)] == ["20", "11", "31"]
    assert float(whole["Reliability"]) == pytest.approx(0.9504)
    assert whole["Status"] == "Proved optimal"


def test_a_result_as_a_workbook():
    book = book_of(result_workbook(*solved(PROBLEM)))
    assert book.sheetnames == ["Summary", "Design", "Bill of materials"]
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["Reliability"][0] == pytest.approx(0.9504)
    assert summary["cost"] == (31, 32, 1)
    assert list(book["Bill of materials"].values)[1:] == [
        ("+Pump", "=P", 2, 10, 20),
        ("-Valve", "@V", 2, 5, 10),
        ("-Valve", "Active overhead", 1, 1, 1),
        ("Whole system", None, None, None, 31),
    ]


def test_no_workbook_holds_a_formula():
    for content in (result_workbook(*solved(PROBLEM)), system_workbook(PROBLEM)):
        cells = [cell for sheet in book_of(content) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}


@pytest.mark.parametrize("name", ["hybrid-50", "fyffe", "three-stage-upgrades", "identical"])
def test_the_bill_of_materials_adds_up_to_the_totals(name):
    problem, result = solved(case(name))
    headings, *lines, _ = materials_table(problem, result)
    for resource, total in result["totals"].items():
        column = headings.index(f"Total {resource}")
        assert sum(line[column] for line in lines) == pytest.approx(total)


def test_an_infeasible_result_gives_its_explanation():
    problem, result = solved(PROBLEM | {"limits": {"cost": 1}})
    assert ["Explanation", result["explanation"]] in rows_of(result_csv(problem, result))
    assert book_of(result_workbook(problem, result)).sheetnames == ["Summary"]


def test_a_curve_never_rounds_a_reliability_to_one():
    points = [{"failure_probability": q, "totals": {"cost": c}} for q, c in [(0.1, 5), (2e-18, 9)]]
    assert rows_of(curve_csv(points))[1:] == [["5", "0.9", "0.1"], ["9", "1 - 2e-18", "2e-18"]]


def test_a_comparison_has_a_column_for_each_run():
    lean = solved(PROBLEM | {"limits": {"cost": 15}})[1]
    rows = rows_of(comparison_csv([("=Lean", lean), ("Full", solved(PROBLEM)[1])]))
    assert rows[0] == ["Run", "'=Lean", "Full"]
    assert ["Total cost", "15", "31"] in rows
    assert ["'+Pump", "1 × =P (Active)", "2 × =P (Active)"] in rows


@pytest.mark.parametrize(("pumps", "status"), [(1, "Meets"), (9, "Misses")])
def test_a_given_design_is_called_neither_unproved_nor_infeasible(pumps, status):
    design = [{"subsystem": "+Pump", "units": pumps}, {"subsystem": "-Valve", "units": 1}]
    result, words = evaluate(PROBLEM, design).to_dict(), f"{status} requirements"
    assert words in result_csv(PROBLEM, result).decode()
    assert words in comparison_csv([("Today", result)]).decode()
    summary = openpyxl.load_workbook(io.BytesIO(result_workbook(PROBLEM, result)))["Summary"]
    assert ("Status", words) in [row[:2] for row in summary.values]
