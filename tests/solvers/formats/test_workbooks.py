import datetime
import re

import pytest

from tests.support.spreadsheets import (
    as_workbook,
    assert_is_pump_station,
    faults,
    only_question,
    parts,
    pump_rows,
    with_sheet_xml,
)

HEAD = ["Subsystem", "FIT", "Cost"]


def add_sheet(title, rows, state="visible"):
    def change(sheet):
        other = sheet.parent.create_sheet(title, 0)
        other.sheet_state = state
        sheet.parent.active = sheet
        for row in rows:
            other.append(row)

    return change


def test_a_table_below_a_merged_title_and_right_of_a_margin():
    rows = [[None, "Parts"], [], *([None, *row] for row in pump_rows())]
    assert_is_pump_station(as_workbook(rows, lambda sheet: sheet.merge_cells("B1:I1")))


def test_a_merged_value_holds_for_each_of_its_rows():
    def merge(sheet):
        sheet.merge_cells("A2:A3")
        sheet.merge_cells("D2:D3")

    rows = [["Subsystem", "Part", "FIT", "Cost"], ["Pump", "X", 1, 5], [None, "Y", 2, None]]
    assert [part["uses"] for part in parts(as_workbook(rows, merge))] == [{"cost": 5}] * 2


def test_the_parts_list_is_found_among_other_sheets():
    notes = add_sheet("Notes", [["Part", "Supplier"], ["Pump", "Acme"]])
    reading = assert_is_pump_station(as_workbook(pump_rows(), notes))
    assert reading.findings.notes == ['Read the sheet "Sheet", and not "Notes".']
    assert_is_pump_station(
        as_workbook(pump_rows(), add_sheet("Old", [HEAD, ["A", 1, 1]], "hidden"))
    )


def test_two_parts_lists_are_asked_about():
    content = as_workbook(pump_rows(), add_sheet("Old", [HEAD, ["A", 1, 1]]))
    assert list(only_question(content).options) == ["Old", "Sheet"]
    assert_is_pump_station(content, sheet="sheet")
    assert 'There is "Old" and "Sheet"' in faults(content, sheet="New")[0]


def test_a_formula_gives_its_saved_value_without_float_noise():
    unsaved = as_workbook([HEAD, ["A", 1, "=0.1*3"]])
    value = b"</f><v>0.30000000000000004</v></c>"
    saved = with_sheet_xml(unsaved, lambda xml: re.sub(rb"</f>.*?</c>", value, xml))
    assert parts(saved)[0]["uses"] == {"cost": 0.3}
    assert 'Row 2, column C "Cost": is a formula with no saved value' in faults(unsaved)[0]


def test_a_totals_row_of_unsaved_formulas_is_left_out():
    assert_is_pump_station(as_workbook([*pump_rows(), ["Total", None, None, "=SUM(D2:D9)"]]))


def test_a_cell_formatted_as_a_percentage_is_not_divided_again():
    def as_percentage(sheet):
        sheet["B2"].number_format = "0.0%"

    content = as_workbook([["Part", "Reliability (%)"], ["A", 0.999], ["B", 99.5]], as_percentage)
    assert [part["reliability"] for part in parts(content)] == [0.999, 0.995]


def test_currency_formats_must_agree():
    def price(sheet):
        sheet["C2"].number_format = "#,##0.00 [$€-407]"
        sheet["C3"].number_format = '"$"#,##0.00'

    assert "is in $" in faults(as_workbook([HEAD, ["A", 1, 5], ["B", 1, 5]], price))[0]


@pytest.mark.parametrize(
    ("cell", "message"),
    [("#DIV/0!", "error #DIV/0!"), (datetime.date(2026, 3, 2), "turned into the date 2026-03-02")],
)
def test_a_spoilt_cell_is_named(cell, message):
    assert message in faults(as_workbook([HEAD, ["A", 1, cell]]))[0]


def test_a_merge_over_the_whole_sheet_is_not_expanded():
    merge = b'</sheetData><mergeCells><mergeCell ref="J1:XFD1048576"/></mergeCells>'
    clean = as_workbook(pump_rows())
    assert_is_pump_station(with_sheet_xml(clean, lambda xml: xml.replace(b"</sheetData>", merge)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * 81 * 2**20, "unpacks to more than the limit of 80 MB"),
        (lambda xml: xml + b"<c><v>1</v></c>" * 1_000_000, "limit of 1,000,000 cells"),
        (lambda xml: xml[:200], "damaged"),
        (lambda xml: b'<!DOCTYPE w [<!ENTITY a "b">]>' + xml, "damaged"),
    ],
)
def test_a_huge_or_damaged_workbook_is_refused(change, message):
    assert message in faults(with_sheet_xml(as_workbook(pump_rows()), change))[0]


def test_a_workbook_cut_short_is_refused():
    assert "damaged" in faults(as_workbook(pump_rows())[:900])[0]
