"""Parts lists with error factors and field data."""

import pytest

from tests.support.spreadsheets import faults, only_question, parts, read


def one_part(headings, cells):
    return f"Subsystem,Part,Max units,{headings}\nPump,P,2,{cells}\n"


@pytest.mark.parametrize("heading", ["Error factor", "EF", "error_factor", "ErrorFactor"])
def test_an_error_factor(heading):
    text = one_part(f"FIT,{heading}", "200,2.5")
    assert parts(text) == [{"name": "P", "fit": 200, "error_factor": 2.5}]
    assert "read as a mean" in read(text).findings.notes[0]


@pytest.mark.parametrize(
    ("headings", "cells", "hours"),
    [
        ("Failures,Unit hours", "3,50000", 50_000),
        ("No. of failures,Unit-hours", "3,5e4", 50_000),
        ("Failures seen,Unit hours (10^6 h)", "3,1.5", 1_500_000),
        ("Observed failures,Unit years", "3,2", 17_520),
        ("Failures,Cumulative operating hours", "3,2 years", 17_520),
    ],
)
def test_field_data(headings, cells, hours):
    (part,) = parts(one_part(headings, cells))
    assert part == {"name": "P", "field_data": {"failures": 3, "unit_hours": hours}}


def test_each_row_has_its_own_way_to_fail():
    text = one_part("Failures per hour,EF,Failures,Unit hours", "1e-6,3,,") + "Fan,F,2,,,0,900\n"
    assert parts(text) == [
        {"name": "P", "failure_rate": 1e-6, "error_factor": 3},
        {"name": "F", "field_data": {"failures": 0, "unit_hours": 900}},
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "asked"),
    [
        ("FIT,Error factor (90%)", "200,3", "is qualified"),
        ("FIT,EF (95/50)", "200,3", "how sure"),
        ("FIT,Uncertainty", "200,30%", "how sure"),
        ("Failures,Operating hours", "3,8000", "all units together"),
        ("Failures,Unit hours (x1000)", "3,8", "gives no unit"),
        ("MTBF (h),Failures,Unit hours", "9000,0,8000", "several columns"),
        ("Failures", "3", "gives no unit"),
    ],
)
def test_what_is_unclear_is_asked(headings, cells, asked):
    assert asked in only_question(one_part(headings, cells)).text


def test_hours_that_were_asked_about_settle_the_failures():
    (part,) = parts(one_part("Failures,Hours", "3,8000"), columns={"E": "Unit hours"})
    assert part["field_data"] == {"failures": 3, "unit_hours": 8000}


@pytest.mark.parametrize(
    ("headings", "cells", "said"),
    [
        ("FIT,EF", "200,0.5", "at least 1"),
        ("Failures,Unit hours", "3,0", "more than 0"),
        ("Failures,Unit hours", "-1,500", "at least 0"),
        ("Failures,Unit hours", ",500", "missing"),
    ],
)
def test_a_bad_figure_is_a_fault_of_its_row(headings, cells, said):
    (fault,) = faults(one_part(headings, cells))
    assert "Row 2" in fault
    assert said in fault


def test_field_data_of_an_assembly_is_not_taken_for_a_blank_total():
    text = "Subsystem,Level,Part,FIT,Failures,Unit hours\nS,1,Board,,0,9000\n,2,Chip,20,,\n"
    assert "not the sum of its components" in only_question(text, rows="assemblies").text
