"""The LP file, read and solved by HiGHS, has the optimum that was computed apart from Ninefold."""

import json
import math
import re
import subprocess
import sys

import pytest

from solvers import ProblemError, load_problem
from solvers.exports import export_system
from tests.support.problems import case

# In a process of its own, apart from the build of HiGHS that SciPy carries.
SOLVE = """
import json, sys, highspy
answers = {}
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(path) == highspy.HighsStatus.kOk, path
    highs.run()
    answers[path] = highs.modelStatusToString(highs.getModelStatus()), highs.getObjectiveValue()
print(json.dumps(answers))
"""
# Left out for time, or for having too many copies to list.
SKIPPED = ("hybrid-50/", "hybrid-50-upgrades", "identical", "fyffe/W16", "fyffe/W17", "fyffe/W18")


def document_of(known):
    return case(known["file"].removesuffix(".json")) | known.get("replace", {})


KNOWN = [
    known
    for known in case("expected")
    if not known["id"].startswith(SKIPPED) and not load_problem(document_of(known)).has_ranges
]


def solve_files(folder, documents):
    """For each document, HiGHS's status and the objective in the problem's own units."""
    paths = [folder / f"{number}.lp" for number in range(len(documents))]
    for path, document in zip(paths, documents, strict=True):
        path.write_bytes(export_system(document, "lp"))
    done = subprocess.run([sys.executable, "-c", SOLVE, *paths], stdout=subprocess.PIPE, check=True)
    answers = json.loads(done.stdout).values()
    scales = [float(re.search(r"Objective: .*times (\S+)", path.read_text())[1]) for path in paths]
    return [(status, value / scale) for (status, value), scale in zip(answers, scales, strict=True)]


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    solved = solve_files(tmp_path_factory.mktemp("lp"), list(map(document_of, KNOWN)))
    return {known["id"]: answer for known, answer in zip(KNOWN, solved, strict=True)}


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known["id"])
def test_highs_finds_the_known_optimum(known, answers):
    status, objective = answers[known["id"]]
    assert status.lower() == known["status"]
    if minimized := document_of(known).get("goal", {}).get("minimize"):
        assert status == "Infeasible" or objective == pytest.approx(known["totals"][minimized])
    elif status == "Optimal":
        wanted = pytest.approx(known["failure_probability"], rel=1e-6, abs=0)
        assert -math.expm1(-objective) == wanted


def test_repeats_and_awkward_names(tmp_path):
    part = {"name": "End", "reliability": 0.9, "uses": {"prix: €": 1}}
    subsystem = {"name": "Subject To \\ 泵" * 12, "repeat": 3, "parts": [part]}
    document = {"limits": {"prix: €": 7}, "subsystems": [subsystem]}
    ((_, loss),) = solve_files(tmp_path, [document])
    assert math.exp(-loss) == pytest.approx(0.99 * 0.99 * 0.999, rel=1e-9)
    assert max(map(len, (tmp_path / "0.lp").read_text().splitlines())) < 255


def test_a_reliability_range_has_no_model():
    part = {"name": "P", "reliability": {"min": 0.5, "max": 0.9}}
    with pytest.raises(ProblemError, match="reliability range"):
        export_system({"subsystems": [{"name": "S", "max_units": 2, "parts": [part]}]}, "lp")
