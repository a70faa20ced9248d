"""A text file as people save it gives the same problem as a clean one."""

import json

import pytest

from solvers import ProblemError, load_problem
from tests.support.spreadsheets import (
    CASES,
    PUMP,
    PUMP_CSV,
    as_csv,
    assert_is_pump_station,
    faults,
    only_question,
    parts,
    pump_rows,
    read,
    subsystems,
)

HEAD, *BODY = pump_rows()
LIST = "Subsystem,Part,MTBF (h),Cost\n"


def with_numbers(write, delimiter=";"):
    rows = [[c if isinstance(c, str) else write(c) for c in row] for row in pump_rows()]
    return as_csv(rows, delimiter)


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def without_repeats():
    pairs = zip([HEAD, *BODY], BODY, strict=False)
    return [["", *row[1:5], "", "", ""] if row[0] == above[0] else row for above, row in pairs]


SAME = {
    "clean": PUMP_CSV,
    "byte-order mark": PUMP_CSV.encode("utf-8-sig"),
    "UTF-16": PUMP_CSV.encode("utf-16"),
    "UTF-16 with no mark": PUMP_CSV.encode("utf-16-be"),
    "old Mac line ends": PUMP_CSV.replace("\n", "\r"),
    "tabs": as_csv(pump_rows(), "\t"),
    "separator line": "sep=;\n" + as_csv(pump_rows(), ";"),
    "Markdown": "".join(f"| {' | '.join(map(str, row))} |\n" for row in [HEAD, ["---"] * 8, *BODY]),
    "code fence": f"```csv\n{PUMP_CSV}```\n",
    "decimal commas": with_numbers(lambda number: str(number).replace(".", ",")),
    "thousands commas": with_numbers("{:,}".format, ","),
    "thousands points": with_numbers(german),
    "thousands spaces": with_numbers(lambda number: german(number).replace(".", "\u202f")),
    "currency signs": as_csv([HEAD, *([*r[:3], f"${r[3]:,.2f}", *r[4:]] for r in BODY)]),
    "units in cells": as_csv(
        [[*HEAD[:2], "MTBF", *HEAD[3:]], *([*r[:2], f"{r[2]} h", *r[3:]] for r in BODY)]
    ),
    "title": "Pump station; parts, as quoted\nAuthor,A. N. Other\n\n" + PUMP_CSV,
    "blank rows": PUMP_CSV.replace("\n", "\n,,,,,,,\n\n"),
    "totals row": PUMP_CSV + "Total,,2065000,21361.5,311,,,\n",
    "totals row with no label": PUMP_CSV + ",,2065000,21361.5,311,,,\n",
    "subtotal": PUMP_CSV.replace("Motor drive,", "Main pump total,,,12700,245.5,,,\nMotor drive,"),
    "subtotal by its subsystem": PUMP_CSV + "Main pump,Subtotal,137000,12700,245.5,,,\n",
    "totals with a count": PUMP_CSV + "Total,8 parts,2065000,21361.5,311,,,\n",
    "column of sources": as_csv([[*HEAD, "MTBF source"], *([*r, "Data sheet"] for r in BODY)]),
    "footnote": PUMP_CSV + "\nPrices as of March\n",
    "headings again": as_csv([HEAD, *BODY[:4], HEAD, *BODY[4:]]),
    "blank over alternatives": as_csv([HEAD, *without_repeats()]),
    "subsystem on its own row": as_csv([HEAD, *(x for r in BODY for x in ([r[0]], ["", *r[1:]]))]),
    "reversed columns": as_csv([row[::-1] for row in pump_rows()]),
    "other headings": "STAGE,candidate,mtbf_hours,Unit price (€),Mass [kg],Redundancy,k,MaxUnits\n"
    + as_csv(BODY),
    "row of units": as_csv(
        [[*HEAD[:2], "MTBF", "Cost", "Weight", *HEAD[5:]], ["", "", "h", "EUR", "kg"], *BODY]
    ),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_variant_is_the_same_problem(content):
    assert_is_pump_station(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_json_loads_in_any_unicode_encoding(encoding, tmp_path):
    path = tmp_path / "pump.json"
    path.write_bytes(json.dumps(PUMP).encode(encoding))
    assert load_problem(path).to_dict() == PUMP


def test_load_problem_takes_a_parts_list_and_warns_of_what_it_ignores(tmp_path):
    path = tmp_path / "Loop.csv"
    path.write_text("Subsystem,Reliability,Supplier\nPump,0.9,Acme\n")
    with pytest.warns(UserWarning, match='Ignored column C "Supplier"'):
        problem = load_problem(path)
    assert (problem.name, problem.subsystems[0].parts[0].reliability) == ("Loop", 0.9)
    with pytest.raises(ProblemError, match="mission_hours"):
        load_problem(CASES / "pump-station.csv")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Kühlgerät größer", "cp1252"),
        ("Zawór główny", "cp1250"),
        ("Насос главный", "cp1251"),
        ("ポンプ本体", "cp932"),
    ],
)
def test_a_code_page_that_alone_fits_is_used_and_named(name, encoding):
    reading = read(f"{LIST}Pump,{name},5000,1\n".encode(encoding))
    assert reading.checked().subsystems[0].parts[0].name == name
    assert encoding in reading.findings.notes[0]


def test_a_code_page_in_doubt_is_asked_for():
    content = f"{LIST}Pump,냉각 펌프,5000,1\n".encode("cp949")
    assert "냉각 펌프" in only_question(content).options["cp949"]
    assert parts(content, encoding="cp949")[0]["name"] == "냉각 펌프"


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file():
    content = f"{LIST}Kühler,".encode() + "Gerät,5000,1\n".encode("cp1252")
    (subsystem,) = subsystems(content)
    assert (subsystem["name"], subsystem["parts"][0]["name"]) == ("Kühler", "Gerät")


def test_names_that_look_the_same_are_one_subsystem():
    assert len(subsystems(f"{LIST}Caf\u00e9 A,X,500,1\nCafe\u0301\u00a0A ,Y,500,1\n")) == 1


def test_a_name_with_the_word_total_is_no_totals_row():
    content = f"{LIST}Total,X,500,1\nTotal pressure sensor,,500,1\n"
    assert [s["name"] for s in subsystems(content)] == ["Total", "Total pressure sensor"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (LIST, "no parts below the headings in row 1"),
        ("Dear colleague\nHere is the list.\n", "No table was found"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old Excel file"),
        (bytes(range(256)), "not text"),
        (f'{LIST}A,"12 inch,500,1\nB,Y,500,1\n', "Row 2 has a quote"),
        (f"{LIST}A,X,61,000,5\nB,Y,500,1\n", "Row 2: has more cells than there are headings"),
        (f"{LIST}A,X,500,1\na,Y,500,1\n", "differ only in case"),
        (f"{LIST}A,X,500,1\nA,X,600,1\n", "is already the name of row 2"),
        (f"{LIST},X,500,1\nB,Y,500,1\n", "Row 2: has figures, but no name"),
        ("Subsystem,Part,Cost\nA,X,1\n", "no column says how the parts fail"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    assert message in faults(content)[0]


def test_every_fault_is_reported_once_at_its_row_and_column():
    assert faults(f"{LIST}A,X,soon,1\n\nB,Y,500,-1\nC,Z,,1\n") == [
        'Row 2, column C "MTBF (h)": "soon" is not a number',
        'Row 4, column D "Cost": must be at least 0, not -1',
        "Row 5: has no MTBF, failure rate, reliability or other way to fail",
    ]


def test_a_file_past_a_limit_is_refused():
    assert "20 MB" in faults(b"a" * (20 * 2**20 + 1))[0]
    assert "100,000 rows" in faults(LIST + "A,X,1,1\n" * 100_000)[0]
    assert "250 columns" in faults(LIST + "1," * 300)[0]
