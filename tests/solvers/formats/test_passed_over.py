"""Every filled cell is used or accounted for, and what may change the answer is asked about."""

import pytest

from solvers.formats.settings import Settings
from tests.support.spreadsheets import as_workbook, faults, only_question, parts, read, subsystems

LIST = "Subsystem,Part,FIT,Cost,Weight (kg),Max units\nPump,X,500,40,11,3\nFan,Y,70,9,2,3\n"
SERIES = "Component,FIT,Cost\nProcessor,1200,40\nMemory,800,25\nConverter,3000,60\n"


def head(content, **answers):
    document = read(content, **answers).checked().to_dict()
    return {key: document[key] for key in ("limits", "goal") if key in document}


def with_column(heading, *cells):
    rows = zip(["Part,FIT", "A,10", "B,25"], [heading, *cells], strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    ("rows", "limits"),
    [
        ("Budget,200", {"cost": 200}),
        ("Total budget (€):,200", {"cost": 200}),
        ("Budget: $200", {"cost": 200}),
        ("Budget = 200; Max weight = 30 kg", {"cost": 200, "weight": 30}),
        ("Max. cost,200,Mass budget,30", {"cost": 200, "weight": 30}),
        ("Weight limit,0.03,t", {"weight": 30}),
        ("Weight limit,g,30000", {"weight": 30}),
        ("Maximum weight in lb,100", {"weight": 45.359237}),
        ("Gewichtslimit [kg],30", {"weight": 30}),
        ("Cost ≤ 200", {"cost": 200}),
        ("Budget,<= 200", {"cost": 200}),
        ("Kostengrenze,200", {"cost": 200}),
        ("Cost limit,Weight limit\n200,30", {"cost": 200, "weight": 30}),
        ("Limit: weight (g),30000", {"weight": 30}),
    ],
)
def test_a_limit_is_read_above_or_below_the_table(rows, limits):
    assert head(f"{rows}\n\n{LIST}") == {"limits": limits}
    assert head(f"{rows}\n{LIST}") == {"limits": limits}
    assert head(f"{LIST}\n{rows}\n") == {"limits": limits}


def test_a_limit_beside_the_table_is_read():
    content = "Part,FIT,Cost,,Budget,200\nA,5,1,,Mission time (h),20\nB,7,2,,,\n"
    problem = read(content, Settings()).checked()
    assert (problem.limits, problem.mission_hours) == ({"cost": 200}, 20)


def test_a_limit_on_another_sheet_is_asked_about():
    def add(sheet):
        sheet.parent.create_sheet("Limits").append(["Budget", 200])

    content = as_workbook([["Part", "FIT", "Cost"], ["A", 5, 9]], add)
    assert list(only_question(content).replies) == ["Limits!1=use", "Limits!1=ignore"]
    assert head(content, row_roles={"Limits!1": "use"}) == {"limits": {"cost": 200}}
    assert read(content, Settings(mission_hours=1, limits={"cost": 50})).problem


@pytest.mark.parametrize("label", ["Target reliability", "Reliability goal (%)", "Min reliability"])
def test_a_target_alone_asks_for_the_least_cost(label):
    assert head(f"{label},99.9\n\n{LIST}") == {"goal": {"minimize": "cost", "reliability": 0.999}}


@pytest.mark.parametrize(
    "row",
    [
        "Envelope,200",
        "Náklady nejvýše,200",
        ",200",
        "Design life,20 years",
        "Budget 200 EUR",
        "All prices in thousands",
        "Prices in k€",
        "Two of the fans are required (2oo3)",
        "Budget,2027",
        "Project funding,200",
        "Currency,kEUR",
        "* FIT values x10",
    ],
)
def test_what_stands_outside_the_table_and_may_count_is_asked_about(row):
    assert only_question(f"{row}\n\n{LIST}").subject == "1"
    assert head(f"{row}\n\n{LIST}", row_roles={"1": "ignore"}) == {}


def test_a_figure_is_given_its_label():
    content = f"Envelope (lb),100\n\n{LIST}"
    assert head(content, row_roles={"1": "Limit: weight"}) == {"limits": {"weight": 45.359237}}


@pytest.mark.parametrize(
    "rows",
    [
        "Pump station 2\nRevision,3\nDate,2026-03-01",
        "Project no.,4711,Page,1",
        "Budget estimate 2026",
        "Prices in EUR",
        "Weights in kg",
        "Equipment,Pump skid,Model,X",
    ],
)
def test_a_title_raises_no_question(rows):
    assert head(f"{rows}\n{LIST}") == {}


@pytest.mark.parametrize("twin", ["Pump.", "Ｐｕｍｐ"])
def test_a_slip_in_a_name_does_not_put_an_alternative_in_series(twin):
    assert "spell them alike" in faults(f"{LIST}{twin},Z,400,50,9,3\n")[0]


def test_two_limits_that_disagree_are_a_fault():
    assert "disagrees with row 1" in faults(f"Budget,200\nCost limit,300\n\n{LIST}")[0]


def test_stacked_tables_are_joined_by_their_headings():
    content = f"{LIST}\nControls\nCost,Subsystem,MTBF (h),Weight (kg)\n5,PLC,9000,1\n"
    assert only_question(content).key == "tables"
    assert parts(content, tables="all")[2] == {
        "name": "PLC",
        "mtbf_hours": 9000,
        "uses": {"cost": 5, "weight": 1},
    }
    assert [s["name"] for s in subsystems(content, tables="1")] == ["Pump", "Fan"]
    assert [s["name"] for s in subsystems(content, tables="6")] == ["PLC"]
    assert 'Row 7, column A "Cost"' in faults(content.replace("5,PLC", "x,PLC"), tables="all")[0]


def test_a_second_table_may_give_the_subsystems_their_counts():
    content = f"{LIST}\nSubsystem,Required\nPump,2\n"
    assert subsystems(content, tables="all")[0]["required"] == 2


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *((heading, (2, 1)) for heading in ("Qty per assembly", "Qty/board", "No. off", "Spares")),
        *(
            (heading, (2, 1))
            for heading in ("Stückzahl", "Quantité", "Počet", "数量", "# installed")
        ),
        *((heading, (0.5, 1)) for heading in ("πE", "Derating", "Env. factor", "Beta", "Duty %")),
        ("", (7, 3)),
        ("Total FIT", (20, 25)),
        ("Part", ("C", "D")),
        ("Notes", ("2oo3", "")),
        ("Config", ("N+1", "")),
        ("Fitted", ("yes", "no")),
        ("Remark", ("", "DNP")),
        ("Mission time (h)", (20, 20)),
        ("Cost (pack of 10)", (20, 30)),
        ("CCF (%)", (0.05, 0.02)),
        ("Duty cycle (h/day)", (8, 12)),
    ],
)
def test_a_column_that_may_decide_the_answer_is_asked_about(heading, cells):
    assert only_question(with_column(heading, *cells)).column == "C"
    assert len(parts(with_column(heading, *cells), columns={"C": "ignore"})) == 2


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Supplier", ("Acme", "Bolt")),
        ("Date required", ("2026-01-01", "2026-02-01")),
        ("Lead time (weeks)", (6, 8)),
        ("Qty in stock", (60, 8)),
        ("Rev", ("A", "D")),
        ("Form factor", (2, 3)),
        ("UoM", ("ea", "pcs")),
        ("Qty per assembly", (1, 1)),
        ("MTTR (h)", (4, 8)),
    ],
)
def test_an_unrelated_column_is_only_noted(heading, cells):
    reading = read(with_column(heading, *cells))
    assert reading.problem
    assert f'Ignored column C "{heading}".' in reading.findings.notes


def test_a_factor_multiplies_the_rate():
    found = parts(with_column("πE", 4, 0.5), columns={"πE": "Rate factor"})
    assert [part["fit"] for part in found] == [40, 12.5]


@pytest.mark.parametrize(
    "name",
    [
        *("Total failure rate", "TOTAL (FIT)", "Overall system", "System total", "Whole system"),
        *("Sum of all parts", "Gesamtausfallrate", "Summe", "Total général", "Celkem", "Összesen"),
        *("Toplam", "Итого", "合計", "Σ λ", "Total for the rack", "Sub-total", "Rack total"),
    ],
)
def test_a_total_is_left_out(name):
    assert len(parts(f"{SERIES}{name},5000,125\n")) == 3


@pytest.mark.parametrize(
    "content",
    [
        f"{SERIES}Jumlah,5000,125\n",
        f"{SERIES}System MTBF (h),200000,-\n",
        f"{SERIES}System,5000,-\n",
        f"{SERIES}Total installed,5500,140\n",
        SERIES.replace("Cost\n", "Cost\nRack,5000,125\n"),
        "Part,MTBF (h)\nA,1000\nB,4000\nC,5000\nSystem,689.7\n",
    ],
)
def test_a_row_that_may_be_a_total_is_asked_about(content):
    row = only_question(content).subject
    assert len(parts(content, row_roles={row: "total"})) == 3
    assert len(parts(content, row_roles={row: "part"})) == 4


@pytest.mark.parametrize(
    "content",
    [
        "Part,FIT,Cost\nA,100,10\nB,200,20\nC,300,30\n",
        "Part,FIT,Cost\nA,300,30\nB,100,10\nC,200,20\n",
        "Part,FIT,Cost\nTotalizer,5,1\nSump pump,9,4\nSystem controller,80,70\n",
    ],
)
def test_parts_are_not_taken_for_totals(content):
    assert len(parts(content)) == 3


@pytest.mark.parametrize(
    "headings",
    [
        "Part,Reliability data,Cost,\n,MTBF (h),Unit,Total",
        ",,Unit,Total\nPart,MTBF (h),Cost,Cost",
        "Part,MTBF,Price (€),\n,hours,each,extended",
        "Identity,Life (h),Cost,\nPart,MTBF,Unit,Total",
    ],
)
def test_headings_may_take_two_rows(headings):
    assert parts(f"{headings}\nA,500,4,4\n") == [
        {"name": "A", "mtbf_hours": 500, "uses": {"cost": 4}}
    ]


def test_every_question_and_fault_comes_in_one_round():
    content = "Envelope,9\n\nPart;MTBF;Qty;Cost\nA;1,234;2;\nB;TBD;1;5\n".replace(",9", ";9")
    findings = read(content).findings
    asked = sorted(question.column or question.key for question in findings.questions)
    assert asked == ["B", "C", "blanks", "decimal", "row"]
    assert [fault.path for fault in findings.faults] == [("file", 5, "B")]


WORDS = "Subsystem,Part,MTBF (h),Cost,Required,Redundancy\nPump,X,TBD,None,2,N+1\n,Y,>50000,4,,\n"


def test_words_are_given_their_meaning_once():
    words = {"TBD": "ignore", "> 50000": "50000", "n + 1": "Cold standby, N+1", "None": "1oo1"}
    (pump,) = subsystems(WORDS, words=words)
    assert (pump["name"], pump["required"], pump["min_units"], pump["max_units"]) == (
        "Pump",
        2,
        3,
        3,
    )
    assert pump["parts"] == [{"name": "Y", "mtbf_hours": 50000, "uses": {"cost": 4}}]


def test_cells_are_edited_and_rows_left_out():
    (pump,) = subsystems(WORDS, cells={"c3": "7e4", "F2": ""}, row_roles={"2": "ignore"})
    assert (pump["name"], pump["required"], pump["parts"][0]["mtbf_hours"]) == ("Pump", 2, 70000)


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"cells": {"5C": "1"}}, "is no cell"),
        ({"row_roles": {"x": "ignore"}}, "is no row"),
        ({"row_roles": {"2": "maybe"}}, "must be ignore, total or part"),
        ({"rows": "assemblies", "columns": {"A": "ignore"}}, "which assembly"),
    ],
)
def test_a_bad_answer_is_refused(answers, message):
    assert message in faults(LIST, **answers)[0]
