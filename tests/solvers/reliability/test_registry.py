"""Every registered scheme agrees with itself, and a new one takes one file."""

import json
import math
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest

import solvers
from solvers.documents.allocation import Allocation
from solvers.evaluation.candidates import Catalog
from solvers.reliability import precise
from solvers.schemes import KINDS, SchemeKind

TOY = Path(__file__).with_name("toy_scheme.py")
MISSIONS = 40_000
CASES = [
    (kind, required, units)
    for kind in KINDS.values()
    for required in ([1] if kind.joint == "voter" else [1, 2])
    for units in filter(kind.counts.takes, range(required + 1, 6))
]


def problem_with(kind, required, hazard, parameters):
    scheme = {"type": kind.key} | dict.fromkeys(set(parameters) - {"switch_mode"}, 0.4)
    part = {"name": "P", "failure_rate": hazard}
    subsystem = {"name": "S", "required": required, "schemes": [scheme], "parts": [part]}
    return solvers.load_problem({"mission_hours": 1, "subsystems": [subsystem]})


@pytest.mark.parametrize(("kind", "required", "units"), CASES, ids=lambda v: getattr(v, "key", v))
class TestEveryScheme:
    @pytest.mark.parametrize("hazard", [1e-9, 0.3, 4.0])
    def test_floats_match_high_precision(self, kind, required, units, hazard):
        catalog = Catalog(problem_with(kind, required, hazard, kind.parameters))
        option = np.array([0]), np.array([float(units)]), np.array([0]), np.array([hazard])
        built = precise.context(120), catalog.problem, Allocation(0, 0, ((0, units),))
        loss, floor = catalog.losses(*option)[0], catalog.loss_floors(*option)[0]
        assert loss == pytest.approx(float(catalog.measure.precise_loss(*built)), rel=1e-11, abs=0)
        assert (
            floor
            <= float(catalog.measure.precise_floor(*built)) * (1 + 1e-11) + 1e-300
            <= loss * 1.01
        )

    def test_a_simulation_of_its_stages_matches(self, kind, required, units):
        problem = problem_with(kind, required, 0.9, kind.needed_parameters)
        rates = 0.9 * np.array(kind.stage_rates(problem.subsystems[0].schemes[0], required, units))
        lives = np.random.default_rng(7).exponential(1 / rates, (MISSIONS, len(rates))).sum(axis=1)
        expected = solvers.evaluate(problem, [{"subsystem": "S", "units": units}]).reliability
        spread = math.sqrt(expected * (1 - expected) / MISSIONS)
        assert abs((lives > 1).mean() - expected) < 4 * spread

    def test_every_unit_has_a_role(self, kind, required, units):
        roles = kind.roles(required, units)
        assert sum(roles) == units
        assert min(roles) >= 0


@pytest.mark.parametrize("left_out", [field.name for field in fields(SchemeKind)])
def test_a_scheme_must_state_everything(left_out):
    stated = {name: value for name, value in vars(KINDS["active"]).items() if name != left_out}
    with pytest.raises(TypeError, match=left_out):
        SchemeKind(**stated)


def test_a_scheme_added_in_one_file_is_read_validated_solved_and_checked(tmp_path):
    shutil.copytree(Path(solvers.__file__).parent, tmp_path / "solvers")
    shutil.copy(TOY, tmp_path / "solvers/schemes")
    (tmp_path / "pumps.csv").write_text(
        "Subsystem,Part,Reliability,Cost,Scheme\nPumps,P,0.5,1,Take turns\nValve,V,0.9,1,Active\n"
    )
    program = """
import json, solvers
problem = solvers.load_problem("pumps.csv").to_dict()
def solve(**keys): return solvers.solve(problem | keys).to_dict()
print(json.dumps({
    "best": solve(limits={"cost": 4}),
    "exact": solve(goal={"minimize": "cost", "reliability": 0.63}, limits={"cost": 4}),
    "schema": solvers.problem_schema()["$defs"]["Scheme"]["properties"]["type"]["enum"],
}))"""
    found = json.loads(subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path))

    def rows(name):
        return [(row["scheme"], row["units"]) for row in found[name]["design"]]

    # n units give 0.5^(1/n). Three and one valve give 0.714, two and two 0.700, two and one 0.636.
    assert rows("best") == [("rotation", 3), ("active", 1)]
    assert found["best"]["reliability"] == pytest.approx(0.5 ** (1 / 3) * 0.9)
    assert rows("exact") == [("rotation", 2), ("active", 1)]
    assert found["schema"] == [*KINDS, "rotation"]
