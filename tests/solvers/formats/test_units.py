"""A unit is used wherever it stands: in a heading, a cell, a format or a column of its own."""

import io
import zipfile

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from solvers.formats.importing import read_problem
from solvers.formats.settings import Settings, parse_limit
from tests.support.spreadsheets import as_csv, as_workbook, faults, only_question, parts, read


def uses(content, **answers):
    problem = read(content, **answers).checked()
    amounts = [use for s in problem.subsystems for use in s.parts[0].uses.values()]
    return amounts, *problem.resource_units.values()


def listed(headings, *rows):
    named = ([f"P{i}", 7 + i, *row.split("|")] for i, row in enumerate(rows))
    return as_csv([["Part", "FIT", *headings.split("|")], *named])


def formatted(heading, *cells):
    def change(sheet):
        for row, (_, code) in enumerate(cells, 2):
            sheet.cell(row, 3).number_format = code

    rows = ([f"P{i}", 7 + i, value] for i, (value, _) in enumerate(cells))
    return as_workbook([["Part", "FIT", heading], *rows], change)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Part,FIT,Cost\n,-,€\nA,1,5\n", ([5], "€")),
        (listed("Cost (EUR)", "5"), ([5], "EUR")),
        (listed("Cost (k€)", "4.8", "940 €"), ([4.8, 0.94], "k€")),
        (listed("Cost in TEUR", "4.8"), ([4.8], "TEUR")),
        (listed("Cost ($000)", "4.8", "$1.2M"), ([4.8, 1200], "$000")),
        (listed("Price (2025 USD; net)", "5"), ([5], "USD")),
        (listed("Cost (net)", "5"), ([5],)),
        (listed("Cost", "$1.2M", "$400k", "$950"), ([1_200_000, 400_000, 950], "$")),
        (listed("Cost", "1,5 Mio. €", "€2bn"), ([1_500_000, 2_000_000_000], "€")),
        (listed("Cost (CAD)", "$5 each"), ([5], "CAD")),
        (listed("Weight", "800 g", "2 lb", "3 kg"), ([0.8, 0.90718474, 3], "kg")),
        (listed("Weight / kg", "16 oz"), ([0.45359237], "kg")),
        (listed("Power (W)", "500 mW", "2 MW"), ([0.5, 2_000_000], "W")),
        (listed("Volume (l)", "2 m³"), ([2000], "l")),
        (listed("Weight|Unit", "800|g", "3|kg"), ([0.8, 3], "kg")),
        (listed("Einheit|Gewicht (kg)", "g|800", "t|1"), ([0.8, 1000], "kg")),
        (listed("Währung|Preis", "EUR|5", "€|6"), ([5, 6], "€")),
        (listed("Weight|", "800|g", "3|kg"), ([0.8, 3], "kg")),
        (formatted("Weight (kg)", (800, '0" g"'), (2, r"0\ \k\g")), ([0.8, 2], "kg")),
        (formatted("Cost", (1_200_000, '$0.0,,"M"'), (5, "_($* #,##0_)")), ([1_200_000, 5], "$")),
        (formatted("Weight (kg)", ("800", '0 "g"')), ([0.8], "kg")),
        (formatted("Cost (€)", (4.8, '0.0 "k€"'), (5, "0")), ([4800, 5], "€")),
        (
            formatted("Weight", *((n, '[>=1000]0.0,"kg";0"g"') for n in (2500, 80))),
            ([2.5, 0.08], "kg"),
        ),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_an_amount_is_read_in_its_unit(content, expected):
    assert uses(content) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (listed("Cost", "1.2M"), "known unit"),
        (listed("Cost", "$1.2M", "0.4"), "not in the unit"),
        (listed("Cost", "$5", "5 CAD"), "one currency"),
        (listed("Cost (CAD)", "5 USD"), "one currency"),
        (listed("Cost ($)|Currency", "5|USD", "5|AUD"), "one currency"),
        (formatted("Cost", (5, "[$$-409]0"), (5, "[$$-1009]0")), "one currency"),
        (listed("Cost (€)|Ccy", "5|CHF"), "one currency"),
        (listed("Cost|Currency", "€5|USD"), "its row says USD"),
        (listed("Weight|Weight unit", "5|kg", "7|"), "not in the unit"),
        (listed("Weight (kg)", "2 tons"), "not in the column's unit"),
        (formatted("Cost", (5, '0 "kr"'), (5, "[$£-809]0")), "one currency"),
        ("Budget,£90\n" + listed("Cost (€)", "5"), "no exact factor"),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_amounts_that_cannot_be_added_are_refused(content, message):
    assert message in faults(content)[0]


@pytest.mark.parametrize(
    "content",
    [
        listed("Cost (k€)", "€4.8"),
        "Budget,20k\n" + listed("Cost", "5"),
        "Weight limit,660 lb\n" + listed("Weight", "5"),
    ],
)
def test_a_unit_in_doubt_is_asked_for(content):
    question = only_question(content)
    answer = next(iter(question.options))
    assert uses(content, columns={"C": answer})[1] == answer.removeprefix("in ")


@pytest.mark.parametrize(
    "content", [listed("Cost|Weight", "4.800 €|1.5"), listed("Cost (€)", "4.800")]
)
def test_a_point_in_euros_may_group_thousands(content):
    assert only_question(content).key == "decimal"
    assert uses(content, decimal="comma")[0][0] == 4800


def test_times_and_rates_take_their_unit_from_a_column_or_a_format():
    assert [p["mtbf_hours"] for p in parts("Part,MTBF,MTBF unit\nA,2,years\nB,90,h")] == [17520, 90]
    assert parts("Part,Failure rate,Units\nA,2,FPMH\nB,9,FIT")[0]["fpmh"] == 2

    def in_years(sheet):
        sheet["B2"].number_format = '0 "years"'

    assert (
        parts(as_workbook([["Part", "MTBF (h)"], ["A", 15]], in_years))[0]["mtbf_hours"] == 131400
    )


def test_a_typed_limit_and_a_systems_limit_are_converted():
    content = listed("Weight (g)", "500").encode()
    typed = Settings(mission_hours=1, limits=dict([parse_limit("weight=2 kg")]))
    assert read(content, typed).checked().limits == {"weight": 2000}
    system = {"mission_hours": 1, "limits": {"weight": 3}, "resource_units": {"weight": "kg"}}
    problem = read_problem(content, defaults=system).checked()
    assert (problem.limits, problem.resource_units) == ({"weight": 3000}, {"weight": "g"})


def rich(*runs):
    return CellRichText(
        *(r if isinstance(r, str) else TextBlock(InlineFont(**r[1]), r[0]) for r in runs)
    )


RAISED, STRUCK = {"vertAlign": "superscript"}, {"strike": True}


def test_raised_and_struck_text_is_read_as_it_looks():
    def rate(*runs):
        return as_workbook([["Part", "Failures per hour"], ["A", rich(*runs)]])

    assert parts(rate("2×10", ("-6", RAISED)))[0]["failure_rate"] == 2e-6
    assert parts(rate(("0.3", STRUCK), "0.002"))[0]["failure_rate"] == 0.002
    for mark in ("1", "a", "*"):
        assert "footnote" in faults(rate("0.002", (mark, RAISED)))[0]
    assert faults(rate("0.00", ("3", STRUCK), "2"))


def test_a_row_that_is_struck_out_is_asked_about():
    def strike(sheet):
        sheet["A3"].font = sheet["B3"].font = Font(strike=True)

    content = as_workbook([["Part", "FIT"], ["A", 5], ["B", 7]], strike)
    assert "struck out" in only_question(content).text
    assert len(parts(content, row_roles={"3": "ignore"})) == 1


@pytest.mark.parametrize(("code", "name"), [("000-0000", "000-4711"), ('"P0"00000', "P004711")])
def test_a_part_number_is_spelled_as_its_format_shows_it(code, name):
    def pad(sheet):
        sheet["A2"].number_format = code

    assert parts(as_workbook([["Part", "FIT"], [4711, 5]], pad))[0]["name"] == name


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("Hűtő|Erősítő", "cp1250"),
        ("Řídicí jednotka|Stykač", "cp1250"),
        ("Pompă|Sursă", "cp1250"),
        ("Güç kaynağı|Şalter", "cp1254"),
        ("Système de contrôle|Brûleur", "cp1252"),
        ("Conexões|Pressão", "cp1252"),
        ("Kjøler Ø50|Dæmper", "cp1252"),
    ],
)
def test_a_latin_code_page_is_told_by_its_spelling(names, page):
    content = "Part,FIT\n" + "".join(f"{name},5\n" for name in names.split("|"))
    assert [part["name"] for part in parts(content.encode(page))] == names.split("|")


def as_ods(*cells):
    spaces = "office", "table", "text"
    declared = " ".join(
        f'xmlns:{s}="urn:oasis:names:tc:opendocument:xmlns:{s}:1.0"' for s in spaces
    )

    def cell(shown, attributes=""):
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    blanks = '<table:table-cell table:number-columns-repeated="16000"/>'
    rows = [cell("Part") + cell("FIT") + cell("Weight (kg)")]
    rows += [cell(f"P{i}") + cell(5 + i) + cell(*one) + blanks for i, one in enumerate(cells)]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048000">{blanks}</table:table-row>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {declared}><office:body><office:spreadsheet><table:table "
            f'table:name="A">{body}</table:table></office:spreadsheet></office:body>'
            "</office:document-content>",
        )
    return file.getvalue()


def test_an_opendocument_sheet_keeps_its_units_and_errors():
    def number(value):
        return f'office:value-type="float" office:value="{value}"'

    shown = [
        ("800 g", 800),
        ("1,234 g", 1234),
        ("2,5 kg", 2500),
        ("0.125 kg", 0.125),
        ("1.500 kg", 1.5),
    ]
    content = as_ods(*((text, number(value)) for text, value in shown))
    assert uses(content) == ([0.8, 1.234, 2.5, 0.125, 1.5], "kg")
    error = as_ods(("#DIV/0!", f'table:formula="of:=1/0" {number(0)}'))
    assert "error #DIV/0!" in faults(error)[0]
