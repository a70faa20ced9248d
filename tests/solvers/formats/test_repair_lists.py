"""Parts lists of repaired systems and safety functions."""

import re
from decimal import Decimal

import pytest

from solvers.formats.importing import read_problem
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings
from tests.support.spreadsheets import as_workbook

UPTIME = Settings(measure="availability")
MISSION = Settings(mission_hours=1000)
PUMP = "Subsystem,Part,MTBF (h),MTTR (h),Cost (€),Max units\nPump,P,9000,8,400,3\n"
SWITCH = "Subsystem,Part,λDU (FIT),MTTR (h),Voting,Test interval (h),Cost\nPT,S,900,8,1oo2,8760,5\n"


def plus(text, heading, cell):
    top, row = text.splitlines()
    return f'{top},{heading}\n{row},"{cell}"\n'


def without(text, heading):
    rows = [row.split(",") for row in text.splitlines()]
    at = rows[0].index(heading)
    return "".join(",".join(row[:at] + row[at + 1 :]) + "\n" for row in rows)


def reading(text, settings=None, defaults=None, **answers):
    data = text if isinstance(text, bytes) else text.encode()
    return read_problem(data, "", Answers(**answers), settings, defaults)


def document(*arguments, **answers):
    return reading(*arguments, **answers).checked().to_dict()


def values(*arguments, **answers):
    """Those of the only subsystem, its scheme and its part."""
    (subsystem,) = document(*arguments, **answers)["subsystems"]
    return subsystem | subsystem.get("schemes", [{}])[0] | subsystem["parts"][0]


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Lead time (weeks)", 6, "lead_time_hours", 1008),
        ("Lead time", "10 days", "lead_time_hours", 240),
        ("lead_time_hours", 50, "lead_time_hours", 50),
        ("Lead time (days)", 0, "lead_time_hours", None),
        ("Repair crews", 1, "repair_crews", 1),
        ("Max shelf spares", 4, "max_shelf_spares", 4),
        ("Failover time (min)", 2, "failover_seconds", 120),
        ("Failover", "30 s", "failover_seconds", 30),
        ("Recovery (minutes)", 9, "recovery_hours", 0.15),
        ("Switch reliability", "90%", "switch_reliability", 0.9),
        ("Annual cost (k€/year)", 1.5, "yearly_cost", 1500),
        ("Cost per repair", "€120", "repair_cost", 120),
        ("Repair cost (EUR)", 120, "repair_cost", 120),
    ],
)
def test_a_column_of_uptime(heading, cell, key, value):
    assert values(plus(PUMP, heading, cell), UPTIME).get(key) == value


def test_a_spare_is_priced_in_the_unit_of_the_cost():
    text = plus(plus(PUMP, "Lead time (d)", 5), "Spare price (k€)", 0.3)
    assert values(text, UPTIME)["spare_uses"] == {"cost": 300}


def test_a_column_that_is_mapped_to_a_price_keeps_its_unit():
    text = plus(PUMP, "Upkeep (k€)", 2)
    assert values(text, UPTIME, columns={"G": "Yearly cost"})["yearly_cost"] == 2000


def test_a_price_with_no_unit_beside_thousands_is_asked_about():
    text = plus(PUMP.replace("(€)", "(k€)"), "Repair cost", 500)
    assert [question.column for question in reading(text, UPTIME).findings.questions] == ["G"]
    assert values(text, UPTIME, columns={"G": "in €"})["repair_cost"] == 0.5


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("λDU (1/h)", "1.2e-7", "fit_du", 120),
        ("Lambda DU [FIT]", 75, "fit_du", 75),
        ("fit_du", 75, "fit_du", 75),
        ("Dangerous undetected failure rate (FPMH)", 0.5, "fit_du", 500),
        ("λ_DD (per hour)", "7E-07", "fit_dd", 700),
        ("λS (FIT)", 350, "fit_safe", 350),
        ("β", "5%", "common_cause", 0.05),
        ("βD (%)", 2, "common_cause_detected", 0.02),
        ("Proof test cost", 120, "test_cost", 120),
        ("PTC", "100%", "test_coverage", 1),
        ("Voting", "1oo1, 1oo2; 2oo3", "voting", ["1oo1", "1oo2", "2oo3"]),
        ("Proof test intervals (months)", "6; 12", "test_intervals_hours", [4380, 8760]),
        ("Test interval", "6 months, 2 years", "test_intervals_hours", [4380, 17520]),
        ("TI (h)", "1, 2 years", "test_intervals_hours", [8760, 17520]),
    ],
)
def test_a_column_of_a_safety_function(heading, cell, key, value):
    own = {"fit_du": "λDU (FIT)", "voting": "Voting", "test_intervals_hours": "Test interval (h)"}
    text = without(SWITCH, own[key]) if key in own else SWITCH
    assert values(plus(text, heading, cell))[key] == value


def test_the_safe_rates_of_a_certificate_are_added():
    assert values(plus(plus(SWITCH, "λSD (FIT)", 0.1), "λSU (FIT)", 0.2))["fit_safe"] == 0.3


def test_a_rate_with_no_unit_stays_dangerous_undetected_when_given_one():
    text = SWITCH.replace(" (FIT)", "")
    assert "λDU (FIT)" in reading(text).findings.questions[0].options
    assert values(text, columns={"λDU": "FPMH"})["fit_du"] == 900_000


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SWITCH.replace("8760", '"12,24"'), "may be one interval or several"),
        (plus(PUMP, "Lead time (weeks)", "6-8"), 'column G "Lead time (weeks)"'),
        (plus(PUMP, "Lead time", "6-8 weeks"), 'olumn G "Lead time"'),
        (plus(PUMP, "Repair cost ($)", 5), "is in $, and the cost in €"),
        (plus(PUMP, "Repair cost (€/h)", 5), "is qualified"),
        (plus(PUMP, "Lead time (min)", 5), "gives no unit"),
        (plus(PUMP, "Days until delivered", 5), "seems to bear on repairs"),
        (without(PUMP, "MTTR (h)"), "Row 2"),
        ("Max downtime,5\n" + PUMP, "needs a unit"),
        ("Measure,uptim\n" + PUMP, "is no measure"),
    ],
)
def test_what_could_be_misread_stops_the_import(text, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        document(text, None if "λ" in text else UPTIME)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Repair time", "ask Bob"),
        ("Lead time (weeks)", "6-8"),
        ("Availability", "In stock"),
        ("Availability", "0.999"),
        ("Spare cost", "TBD"),
        ("λDU", "12"),
    ],
)
def test_a_mission_passes_over_the_columns_of_other_measures(heading, cell):
    found = reading(plus(PUMP, heading, cell), MISSION)
    assert found.checked().to_dict() == document(without(PUMP, "MTTR (h)"), MISSION)
    assert "The measure reliability does not read column D" in found.findings.notes[1]


def test_a_mission_keeps_a_limited_column_and_passes_over_a_life_cycle():
    text = "Discount rate: 7%\n" + plus(PUMP, "Repair cost", 3)
    found = document(text, Settings(mission_hours=1, limits={"repair cost": 9}))
    assert found["subsystems"][0]["parts"][0]["uses"]["repair cost"] == 3
    assert "life_cycle" not in found


def test_a_supplier_s_sheet_is_no_second_parts_list():
    def add_supplier(sheet):
        other = sheet.parent.create_sheet("Supplier")
        for row in ("Part,Availability,Lead time (weeks)", "P,In stock,6", "Target uptime,99%"):
            other.append(row.split(","))

    book = as_workbook([row.split(",") for row in PUMP.splitlines()], add_supplier)
    assert reading(book, MISSION).checked().measure_key == "reliability"


def test_availabilities_need_no_mission():
    found = document(PUMP.replace("MTBF (h)", "Availability").replace("9000", "99.9%"))
    assert found["measure"] == "availability"
    assert found["subsystems"][0]["parts"][0]["availability"] == 0.999


@pytest.mark.parametrize(
    ("rows", "table", "goal"),
    [
        ("Target availability,99.99%", PUMP, {"availability": 0.9999}),
        ("Availability target (%),99.9", PUMP, {"availability": 0.999}),
        ("Max unavailability,1e-5", PUMP, {"unavailability": 1e-5}),
        ("Max downtime (h/year),2", PUMP, {"downtime_minutes_per_year": 120}),
        ("Downtime target: 5 min/year", PUMP, {"downtime_minutes_per_year": 5}),
        ("Target PFDavg,0.004", SWITCH, {"pfd": 0.004}),
        ("Required SIL,SIL 2", SWITCH, {"sil": 2}),
        ("Target SIL: 3", SWITCH, {"sil": 3}),
    ],
)
def test_a_target_in_the_file_sets_the_measure(rows, table, goal):
    assert document(f"{rows}\n{table}")["goal"] == {"minimize": "cost"} | goal


def test_a_target_beside_the_table_sets_the_measure_too():
    top, row = PUMP.splitlines()
    text = f"{top},,,\n{row},,Target availability,99%\nPump,Q,9500,4,450,3,,,\n"
    found = reading(text)
    assert found.parts_list.measure == "availability"
    assert not any("does not read" in note for note in found.findings.notes)


def test_a_life_cycle_in_the_file():
    rows = "Minimise,Life-cycle cost\nLife cycle,10 years\nDiscount rate (%),7\n"
    rows += "Downtime cost (k€/h),0.2\nMax running cost per year (k€),3\n"
    found = document(rows + PUMP)
    assert found["goal"] == {"minimize": "life_cycle_cost"}
    assert found["life_cycle"] == {
        "years": 10,
        "discount_rate": 0.07,
        "downtime_cost_per_hour": 200,
    }
    assert found["limits"] == {"running_cost_per_year": 3000}


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("Target availability,0.5\n" + PUMP, {"availability": 0.999}),
        ("Measure: availability\n" + PUMP, {"availability": 0.999}),
        (SWITCH, {"pfd": 0.001}),
    ],
)
def test_a_plain_target_is_in_the_problem_s_own_measure(text, goal):
    assert document(text, Settings(target=Decimal("0.999")))["goal"] == {"minimize": "cost"} | goal


def test_a_revision_keeps_its_measure_unless_the_file_names_another():
    before = {"goal": {"minimize": "cost", "unavailability": 0.01}, "life_cycle": {"years": 5}}
    found = reading("Discount rate,5%\n" + PUMP, None, before).checked()
    assert (found.measure_key, found.life_cycle.years) == ("availability", 5)
    found = reading("Target SIL,1\n" + SWITCH, None, {"measure": "availability"}).checked()
    assert found.measure_key == "pfd"
    before = {"measure": "reliability_with_repair", "mission_hours": 100}
    found = reading("Target reliability,0.9\n" + PUMP, None, before).checked()
    assert found.measure_key == "reliability_with_repair"
