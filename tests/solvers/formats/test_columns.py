"""What headings and cells mean, and the questions that stand in for guesses."""

import pytest

from solvers.formats.settings import Settings
from tests.support.spreadsheets import as_csv, faults, only_question, parts, read, subsystems


def one_row(delimiter=",", **cells):
    return as_csv([["Subsystem", *cells], ["Pump", *cells.values()]], delimiter)


def with_rate(**cells):
    return one_row(FIT=100, **cells)


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("MTBF (h)", "5000", "mtbf_hours", 5000),
        ("Predicted MTBF, hrs", "5000", "mtbf_hours", 5000),
        ("MTTF in years", "2.5", "mtbf_hours", 21900),
        ("MTBF (kh)", "61", "mtbf_hours", 61000),
        ("MTBF (Mh)", "1.1", "mtbf_hours", 1_100_000),
        ("MTBF (10^6 h)", "1.1", "mtbf_hours", 1_100_000),
        ("MTBF (h)", "2 years", "mtbf_hours", 17520),
        ("FIT", "250", "fit", 250),
        ("λ [FIT]", "250", "fit", 250),
        ("FIT (failures per 10^9 h)", "250", "fit", 250),
        ("FPMH", "4", "fpmh", 4),
        ("Failure rate (per million hours)", "4", "fpmh", 4),
        ("Failures per 1,000,000 h", "4", "fpmh", 4),
        ("Failure rate (10⁻⁶/h)", "4", "fpmh", 4),
        ("Failures per hour", "4e-6", "failure_rate", 4e-6),
        ("Failure rate (1/h)", "4e-6", "failure_rate", 4e-6),
        ("λ (h⁻¹)", "4e-6", "failure_rate", 4e-6),
        ("Failures per year", "0.0876", "failure_rate", 1e-5),
        ("Failure rate (%/1000 h)", "0.5", "failure_rate", 5e-6),
        ("Failure rate", "250 FIT", "fit", 250),
        ("Reliability", "0.95", "reliability", 0.95),
        ("Reliability", "99.9%", "reliability", 0.999),
        ("Reliability", "99.9", "reliability", 0.999),
        ("Reliability (%)", "99.9", "reliability", 0.999),
        ("Reliability (%)", "99.9%", "reliability", 0.999),
        ("Reliability", "0.999999999999999999", "failure_probability", 1e-18),
        ("Probability of failure", "1e-3", "failure_probability", 0.001),
    ],
)
def test_a_way_to_fail_is_read_in_its_unit(heading, cell, key, value):
    assert parts(one_row(**{heading: cell})) == [{"name": "Pump", key: value}]


@pytest.mark.parametrize(
    ("heading", "answer", "key", "value"),
    [
        ("Failure rate", "Failure rate (FPMH)", "fpmh", 0.5),
        ("Failure rate", "per hour", "failure_rate", 0.5),
        ("Failure rate (x10^-6)", "FPMH", "fpmh", 0.5),
        ("MTBF", "years", "mtbf_hours", 4380),
        ("MTBF (cycles)", "MTBF (days)", "mtbf_hours", 12),
        ("Reliability at 500 h", "Reliability", "reliability", 0.5),
        ("Reliability (%)", "Reliability (%)", "reliability", 0.005),
    ],
)
def test_an_unclear_unit_is_asked_for(heading, answer, key, value):
    content = one_row(**{heading: 0.5})
    assert heading in only_question(content).text
    assert parts(content, columns={heading: answer}) == [{"name": "Pump", key: value}]


@pytest.mark.parametrize("key", ["required", "repeat", "min_units", "max_units"])
def test_a_quantity_is_asked_about(key):
    content = with_rate(Qty=3)
    assert "series, or spares" in only_question(content).text
    assert subsystems(content, columns={"C": key})[0][key] == 3


def test_a_quantity_of_one_needs_no_question():
    assert read(with_rate(Qty=1)).findings.notes == ['Ignored column C "Qty".']


@pytest.mark.parametrize(
    ("cell", "delimiter", "point", "comma"),
    [("1,234", ",", 1234, 1.234), ("1,234", ";", 1234, 1.234), ("1.234", ";", 1.234, 1234)],
)
def test_a_number_with_nothing_to_decide_it_is_asked_about(cell, delimiter, point, comma):
    content = with_rate(delimiter=delimiter, Cost=cell)
    assert f'row 2, column C "Cost", "{cell}" may mean 1234 or 1.234' in only_question(content).text
    assert parts(content, decimal="point")[0]["uses"] == {"cost": point}
    assert parts(content, decimal="comma")[0]["uses"] == {"cost": comma}


def test_other_numbers_decide_the_decimal_mark():
    assert parts(with_rate(Cost="1,234", Weight="2.5"))[0]["uses"]["cost"] == 1234
    assert parts(with_rate(Cost="1,234", Weight="2,5"))[0]["uses"]["cost"] == 1.234
    assert parts(with_rate(Cost="1.234"))[0]["uses"]["cost"] == 1.234
    assert only_question(with_rate(Cost="1,234", Weight="2,5", Volume="2.5")).key == "decimal"


@pytest.mark.parametrize("blank", ["", "n/a"])
def test_a_blank_price_is_not_taken_for_free(blank):
    content = f"Subsystem,FIT,Cost\nA,1,5\nB,1,{blank}\nC,1,-\n"
    assert 'Row 3, column C "Cost"' in only_question(content).text
    assert [part.get("uses") for part in parts(content, blanks="zero")] == [{"cost": 5}, None, None]


def test_two_columns_for_one_resource_are_asked_about():
    content = with_rate(Cost=5, Price=7)
    assert "both give the cost" in only_question(content).text
    assert parts(content, columns={"Price": "Uses: cost"})[0]["uses"] == {"cost": 7}
    assert parts(content, columns={"Price": "ignore"})[0]["uses"] == {"cost": 5}


def test_a_rate_stated_twice_is_asked_about_only_when_it_differs():
    assert parts(one_row(FPMH=4, FIT=4000)) == [{"name": "Pump", "fpmh": 4}]
    content = one_row(FPMH=4, FIT=4100)
    assert only_question(content).key == "prefer"
    assert parts(content, prefer="FIT") == [{"name": "Pump", "fit": 4100}]


def test_another_numeric_column_is_named_or_mapped():
    content = with_rate(**{"Floor area (m²)": 2, "Total cost": 9})
    assert read(content).findings.notes == [
        'Ignored column C "Floor area (m²)" and column D "Total cost".'
    ]
    assert parts(content, columns={"C": "uses:area"})[0]["uses"] == {"area": 2}
    limited = read(content, Settings(mission_hours=1, limits={"floor area": 5})).checked()
    assert limited.subsystems[0].parts[0].uses == {"floor area": 2}


def test_a_limit_finds_its_resource_under_another_usual_name():
    settings = Settings(mission_hours=1, limits={"Price": 9, "mass": 5})
    assert read(with_rate(Price=1, Mass=2), settings).checked().limits == {"cost": 9, "mass": 5}


def test_units_and_currencies_in_cells_must_agree():
    assert parts(with_rate(**{"Mass (kg)": "500 g"}))[0]["uses"] == {"weight": 0.5}
    assert "is in €, but the column is in $" in faults("Part,FIT,Cost\nA,1,$5\nB,1,€5\n")[0]
    assert "not in the unit of the rows above" in faults("Part,FIT,Mass\nA,1,5 g\nB,1,5\n")[0]
    assert "known unit" in faults(with_rate(Cost="1.2k"))[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Voting": "2oo3"}, (2, 3, 3, ["active"])),
        ({"Scheme": "2 out of 4"}, (2, 4, 4, ["active"])),
        ({"Required": "2oo3", "Max units": 5}, (2, 3, 5, ["active"])),
        ({"Scheme": "Cold standby (1oo2)"}, (1, 2, 2, ["cold_standby"])),
        ({"Scheme": "Majority", "Voting": "2oo3"}, (1, 3, 3, ["majority"])),
        ({"Voting": "2ooN"}, (2, None, None, ["active"])),
        ({"Scheme": "parallel; TMR/simplex"}, (1, None, None, ["active", "tmr_simplex"])),
    ],
)
def test_schemes_and_voting_groups(cells, expected):
    (found,) = read(with_rate(Cost=1, **cells)).checked().subsystems
    types = [scheme.type for scheme in found.schemes]
    assert (found.required, found.min_units, found.max_units, types) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_rate(Scheme="Hot standby"), "is unclear"),
        (with_rate(Scheme="Cold stanby"), 'did you mean "Cold standby"'),
        (with_rate(Voting="3oo2"), "needs more units than it has"),
        (with_rate(Voting="2oo3", Required=1), "disagrees"),
        (with_rate(Dormancy=0.5), "does not go with the scheme Active"),
        ("Subsystem,Part,FIT,Required\nA,X,1,1\nA,Y,1,2\n", "differs from row 2"),
    ],
)
def test_a_contradiction_is_a_fault(content, message):
    assert message in faults(content)[0]


def test_rows_stand_in_series_only_when_nothing_may_group_them():
    assert len(subsystems("Part,FIT\nX,1\nY,2\n")) == 2
    grouped = "Duty,Part,FIT\nPumping,X,1\nPumping,Y,2\n"
    assert 'column A "Duty"' in only_question(grouped).text
    assert len(subsystems(grouped, rows="series")) == 2
    assert len(subsystems(grouped, columns={"Duty": "subsystem"})) == 1


def test_settings_above_the_table_are_read_and_flags_override_them():
    content = "Mission time,2,years\nLimit: cost,50\n\n" + with_rate(Cost=1)
    problem = read(content, Settings()).checked()
    assert (problem.mission_hours, problem.limits) == (17520, {"cost": 50})
    assert read(content, Settings(limits={"cost": 9})).checked().limits == {"cost": 9}


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ({"columns": {"Cots": "ignore"}}, 'did you mean "Cost"'),
        ({"columns": {"Cost": "colour"}}, "is nothing that"),
        ({"decimal": "dot"}, "point or comma"),
        ({"encoding": "rot13"}, "is no encoding"),
    ],
)
def test_a_bad_answer_is_refused(answers, message):
    assert message in faults(with_rate(Cost=1), **answers)[0]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("Item,Description,FIT\n1,Pump,5\n2,Valve,7\n,Total,12", ["Pump", "Valve"]),
        ("Description,FIT\nPump,5\nValve,7", ["Pump", "Valve"]),
        ("Item,LRU,FIT\n1,Pump,5\n2,Valve,7", ["Pump", "Valve"]),
        ("Tag,Description,FIT\nP-101,Pump,5\nV-101,Valve,7", ["P-101", "V-101"]),
        ("Subsystem,Item,Description,FIT\nLoop,1,Pump,5\nLoop,2,Valve,7", ["Pump", "Valve"]),
        ("Subsystem,Description,FIT\nPump,Runs hot,5", ["Pump"]),
        ("Item,Description,FIT\n1,Pump,5\n2,Pump,7", ["1", "2"]),
        ("Item,Description,FIT\n1,Pump,5\n2,,7", ["1", "2"]),
    ],
)
def test_a_bill_of_materials_is_named_by_its_words_where_it_can_be(table, names):
    assert [part["name"] for part in parts(table)] == names


def test_rows_that_share_an_item_number_are_not_put_in_series():
    assert faults("Item,Description,FIT\n1,Pump A,5\n1,Pump B,7\n2,Valve,7")


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("2+1", "and the group 2oo3"),
        ("N + 1", "under Required and Max units"),
        ("Duty/standby", '"Cold standby", "Warm standby" or "Hot spare"'),
        ("None", '"1oo1" if it must have no spare'),
    ],
)
def test_shorthand_that_leaves_the_scheme_open_says_what_to_write(cell, advice):
    (fault,) = faults(with_rate(Redundancy=cell))
    assert advice in fault


def test_capital_expenditure_is_a_cost():
    assert parts(with_rate(CAPEX=1200))[0]["uses"] == {"cost": 1200}


def test_the_headings_of_a_block_diagram():
    (pump,) = subsystems("Element,FIT,Min working,Active/Standby\nPump,5,2,Cold standby")
    assert (pump["name"], pump["required"]) == ("Pump", 2)
    assert pump["schemes"] == [{"type": "cold_standby"}]
