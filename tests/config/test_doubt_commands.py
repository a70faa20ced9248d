"""`ninefold confidence` and `ninefold apportion`, and the point figure in a result's files."""

import csv
import json

import openpyxl
import pytest

from config.terminal import apportion, confidence, export, solve

PUMPS = (
    "Mission time (h),100\nLimit: cost,3\n\n"
    "Subsystem,Part,MTBF (h),EF,Cost,Max units\n=Pump,[b]P,2000,5,1,3\n"
)


@pytest.fixture
def run(tmp_path, capfd):
    def run(command, *flags, code=0, text=PUMPS):
        (path := tmp_path / "list.csv").write_text(text, encoding="utf-8")
        assert command.main([str(path), *map(str, flags)]) == code
        printed = capfd.readouterr()
        return printed.err if code else printed.out

    return run


def test_the_point_figure_stands_beside_the_mean(run, tmp_path):
    assert "Failure probability on point figures  0.000116" in run(solve)
    run(export, out := tmp_path / "result.csv", "--result")
    *_, whole = csv.DictReader(out.read_text("utf-8-sig").splitlines())
    assert float(whole["Failure probability on point figures"]) == pytest.approx(1.16e-4, rel=1e-3)


def test_confidence(run):
    found = json.loads(run(confidence, "--json", "--target", "0.99", "--samples", 1000))
    assert list(found["percentiles"]) == ["5", "50", "95"]
    assert found["parts"] == [{"subsystem": "=Pump", "part": "[b]P", "share": 1}]
    text = run(confidence, "--target", "0.99", "--samples", 1000)
    assert f"is {found['chance_of_meeting_target']:.1%}" in text
    assert "[b]P" in text
    assert "no design meets" in run(confidence, "--target", "0.9999999", code=3)
    assert "at least 1" in run(confidence, "--error-factor", "0.3", code=2)


def test_apportion_keeps_the_files_goal_unless_told_to_minimise(run):
    def units(*flags, **options):
        (row,) = json.loads(run(apportion, "--json", "--target", "0.9", *flags, **options))[
            "subsystems"
        ]
        assert row["failure_probability"] == pytest.approx(0.1)
        return row["units"]

    assert (units(), units("--minimize", "cost"), units(text="Minimise,cost\n" + PUMPS)) == (
        3,
        1,
        1,
    )
    assert "give --target R" in run(apportion, code=2)
    assert "under 1" in run(apportion, "--target", "1", code=2)


def test_the_table_for_suppliers_keeps_text_as_text(run, tmp_path):
    for extension in ("csv", "xlsx"):
        text = run(
            apportion, "--target", "0.999", "--by", "equal", "--out", tmp_path / f"t.{extension}"
        )
    assert "Unit MTBF (h), at least" in text
    assert (
        (tmp_path / "t.csv").read_text("utf-8-sig").splitlines()[1].startswith("'=Pump,[b]P,Active")
    )
    name, *cells = openpyxl.load_workbook(tmp_path / "t.xlsx")["Requirements"][2]
    assert (name.value, name.data_type, cells[5].value) == ("=Pump", "s", pytest.approx(0.001))
