"""The commands and their files, for repaired systems and safety functions."""

import csv
import io
import json
import math
import re
from xml.etree import ElementTree

import openpyxl
import pytest

import solvers
from config.terminal import frontier, solve
from solvers.exports import export_result, export_system
from solvers.exports.result_tables import comparison_table, curve_table, materials_table
from solvers.formats.importing import read_problem

PUMPS = (
    "Subsystem,Part,MTBF (h),MTTR (h),Lead time (weeks),Cost,Spare cost,Max units,Max stock\n"
    "Pumps,P,14000,24,12,18000,1000,2,3\n"
)
LOOP = (
    "Subsystem,Part,λDU (FIT),MTTR (h),Voting,Test intervals (years),Cost,Test cost\n"
    'Pressure,Switch,3000,0,"1oo1, 1oo2",1; 2,600,100\n'
)


@pytest.fixture
def run(tmp_path, capfd):
    def run(text, *flags, command=solve, code=0):
        (path := tmp_path / "list.txt").write_text(text, encoding="utf-8")
        assert command.main([str(path), *flags]) == code
        printed = capfd.readouterr()
        return printed.err if code else printed.out

    return run


def problem_of(text, **more):
    rows = "".join(f"{label},{value}\n" for label, value in more.items())
    return read_problem((rows + text).encode()).checked().to_dict()


def solved(problem):
    return problem, solvers.solve(problem).to_dict()


def test_a_sil_is_reached_at_the_least_cost(run):
    result = json.loads(run(LOOP, "--sil", "2", "--json"))
    # One switch tested yearly has λτ/2 = 0.013. Two have (λτ)²/3.
    assert (result["design"][0]["voting"], result["totals"]["cost"]) == ("1oo2", 1200)
    assert result["pfd"] == pytest.approx((3e-6 * 8760) ** 2 / 3)
    printed = run(LOOP, "--pfd", "0.02")
    assert re.search(r"1oo1 +8,760 +0.01314", printed)
    assert "SIL 1" in printed
    assert "Reliability" not in printed


def test_the_terminal_shows_stock_downtime_and_money(run):
    flags = ["--minimize", "life_cycle_cost", "--years", "10", "--downtime-cost-per-hour", "500"]
    printed = run(PUMPS, *flags)
    for words in ("Shelf spares", "Waiting for a spare", "min a year", "Life-cycle cost"):
        assert words in printed
    assert "Unavailability" in run(PUMPS, "--measure", "uptime", command=frontier)


def test_a_flag_keeps_a_measure_that_only_the_goal_implied(run):
    text = json.dumps(problem_of(PUMPS, **{"Target availability": 0.9}))
    assert json.loads(run(text, "--target", "0.9999", "--json"))["availability"] >= 0.9999


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "or --measure availability"),
        (["--measure", "availability", "--minimize", "cost"], "--downtime-minutes"),
        (["--availability", "0.9", "--downtime-minutes", "5"], "one target"),
        (["--minimize", "life_cycle_cost"], "--years"),
        (["--sil", "2"], "λDU"),
    ],
)
def test_what_is_missing_names_its_flag(run, flags, words):
    assert words in run(PUMPS, *flags, code=2)


def test_the_bill_of_materials_has_the_shelf_spares():
    problem, result = solved(problem_of(PUMPS, Measure="availability"))
    assert materials_table(problem, result)[1:] == [
        ["Pumps", "P", 2, 18000, 36000],
        ["Pumps", "P, shelf spare", 3, 1000, 3000],
        ["Whole system", None, None, None, 39000],
    ]
    book = openpyxl.load_workbook(io.BytesIO(export_result(problem, result, "xlsx")))
    minutes = sum(row[1] for row in list(book["Downtime"].values)[1:])
    assert minutes == pytest.approx(result["downtime_minutes_per_year"])
    assert curve_table([result], None, "availability")[1][-1] == pytest.approx(minutes)


def test_a_design_s_csv_speaks_in_its_measure():
    problem, result = solved(problem_of(LOOP, **{"Target SIL": 1}))
    text = export_result(problem, result, "csv").decode("utf-8-sig")
    row, whole = csv.DictReader(io.StringIO(text))
    assert (row["Voting"], float(row["Test interval (h)"]), row["SIL"]) == ("1oo1", 8760, "")
    assert (float(whole["PFD"]), whole["SIL"]) == (pytest.approx(0.01314), "1")


def test_a_comparison_gives_each_measure_its_own_rows():
    results = [solved(problem_of(PUMPS, Measure="availability"))[1], solved(problem_of(LOOP))[1]]
    rows = {label: cells for label, *cells in comparison_table([("", r) for r in results])}
    assert rows["Unavailability"] == [results[0]["unavailability"], None]
    assert rows["PFD"] == [None, results[1]["pfd"]]
    assert rows["Pressure"][1] == "2 × Switch (Active, 1oo2, tested every 8,760 h)"


def test_a_repaired_subsystem_is_one_event_and_a_safety_function_has_no_tree():
    problem, result = solved(problem_of(PUMPS, Measure="availability"))
    (event,) = ElementTree.fromstring(export_result(problem, result, "xml")).iter("float")
    assert float(event.get("value")) == pytest.approx(result["unavailability"])
    with pytest.raises(solvers.ProblemError, match="no fault tree"):
        export_result(*solved(problem_of(LOOP)), "xml")


@pytest.mark.parametrize(("text", "measure"), [(PUMPS, "availability"), (LOOP, "pfd")])
def test_the_lp_names_each_variant_and_holds_its_loss(text, measure):
    problem, result = solved(problem_of(text, Measure=measure))
    model = export_system(problem, "lp").decode()
    options = re.findall(r"\\ x1_\d+: (.*)", model)
    assert len(set(options)) == len(options) > 1
    loss, scale = re.search(r"Objective: the loss (.*), times (\S+)", model).groups()
    least = min(map(float, re.findall(r"\+ (\S+) x1", model.split("Subject To")[0]))) / float(scale)
    expected = (
        ("PFD", result["pfd"]) if "λ" in text else ("-ln A", -math.log(result["availability"]))
    )
    assert (loss, least) == (expected[0], pytest.approx(expected[1]))


def test_the_lp_refuses_a_life_cycle_cost():
    problem = problem_of(PUMPS, **{"Minimise": "life_cycle_cost", "Life cycle (years)": 5})
    with pytest.raises(solvers.ProblemError, match="not a sum"):
        export_system(problem, "lp")
