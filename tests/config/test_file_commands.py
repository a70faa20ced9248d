"""Spreadsheets through `ninefold solve`, and `ninefold export`."""

import json
import subprocess
import sys

import pytest

from config.terminal import export, solve
from solvers import load_problem
from tests.support.problems import CASES, case
from tests.support.spreadsheets import PUMP, PUMP_CSV, as_workbook, pump_rows

FLAGS = ["--mission-hours", "8 760", "--limit", "cost=60000", "--limit", "Weight=900"]
PUMP_JSON = str(CASES / "pump-station.json")
(KNOWN,) = (k for k in case("expected") if k["file"] == "pump-station.json" and "replace" not in k)
FILES = {
    "pump.csv": PUMP_CSV.encode(),
    "pump.TSV": PUMP_CSV.replace(",", "\t").encode("utf-16"),
    "pump.xlsx": as_workbook(pump_rows()),
    "pump.json": json.dumps(PUMP | {"mission_hours": 1}).encode("utf-16"),
}


@pytest.mark.parametrize("name", FILES)
def test_each_kind_of_file_solves_to_the_known_optimum(name, tmp_path, capfd):
    (tmp_path / name).write_bytes(FILES[name])
    assert solve.main([str(tmp_path / name), "--json", *FLAGS]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["failure_probability"] == pytest.approx(KNOWN["failure_probability"], rel=1e-9)


def test_a_question_names_the_flag_that_answers_it(tmp_path, capfd):
    path = tmp_path / "list.csv"
    path.write_text("Part,Failure rate,Cost,Supplier\nPump,100,1,Acme\n")
    command = [str(path), "--json", "--limit", "cost=1"]
    assert solve.main(command) == 2
    assert "--column 'B=Failure rate (FPMH)'" in capfd.readouterr().err
    command += ["--column", "B=Failure rate (FPMH)"]
    assert solve.main(command) == 2
    assert "give --mission-hours" in capfd.readouterr().err
    assert solve.main([*command, "--mission-hours", "1e4"]) == 0
    printed = capfd.readouterr()
    assert json.loads(printed.out)["reliability"] == pytest.approx(0.36787944117)
    assert 'Ignored column D "Supplier"' in printed.err


def test_a_target_alone_minimises_cost(capfd):
    assert export.main([PUMP_JSON, "-", "--target", "99,5%"]) == 0
    assert json.loads(capfd.readouterr().out)["goal"] == {"minimize": "cost", "reliability": 0.995}


def test_export_writes_a_problem_or_its_result(tmp_path):
    assert export.main([PUMP_JSON, str(tmp_path / "pump.xlsx")]) == 0
    assert load_problem(tmp_path / "pump.xlsx").to_dict() == PUMP
    command = [PUMP_JSON, str(tmp_path / "result.csv"), "--result"]
    assert export.main(command) == 0
    assert "Proved optimal" in (tmp_path / "result.csv").read_text("utf-8")
    assert export.main([*command, "--limit", "cost=1"]) == 3


def test_export_does_not_overwrite_its_input(tmp_path):
    path = tmp_path / "pump.xlsx"
    path.write_bytes(FILES["pump.xlsx"])
    with pytest.raises(SystemExit):
        export.main([str(path), str(path), *FLAGS])
    assert path.read_bytes() == FILES["pump.xlsx"]


def test_json_loads_without_the_workbook_library():
    script = (
        "import sys, solvers; solvers.load_problem(sys.argv[1]); print('openpyxl' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script, PUMP_JSON]).strip() == b"False"
