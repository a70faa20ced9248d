"""Files that were once misread give the figures of a clean problem, or a refusal with its cause."""

import json

import pytest

import solvers
from config.terminal.solve import main
from tests.support.problems import CASES
from tests.support.spreadsheets import faults, parts

FOLDER = CASES / "imports"
LISTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
ASKED = {"two-tables.csv", "two-tables.xlsx", "euro-thousands.csv"}


@pytest.mark.parametrize("case", LISTED, ids=lambda case: f"{case['file']}-{case['kind']}")
def test_a_case_has_its_outcome(case, capsys):
    code = main([str(FOLDER / case["file"]), *case["args"], "--json"])
    printed = capsys.readouterr()
    if "same_as" not in case or case["file"] in ASKED:
        assert code == 2
        assert (case.get("refuse_naming") or case["or_refuse_naming"]) in printed.err.lower()
        return
    result, clean = json.loads(printed.out), solvers.solve(FOLDER / case["same_as"])
    assert result["failure_probability"] == pytest.approx(clean.failure_probability, rel=1e-9)
    assert result["totals"] == clean.totals
    assert all(json.dumps(name) in printed.out for name in case.get("names", []))


def test_an_old_workbook_keeps_its_formats_marks_and_errors():
    content = (FOLDER / "spoilt-cells.xls").read_bytes()
    causes = ["footnote mark", "error #DIV/0!", "formula with no saved value"]
    assert all(cause in fault for cause, fault in zip(causes, faults(content), strict=True))
    assert parts(content, row_roles={"3": "ignore"}) == [
        {"name": "000815", "mtbf_hours": 15 * 8760, "uses": {"cost": 940, "weight": 0.8}}
    ]
