import pytest

from solvers.analysis.comparison import compare, differences, differing_subsystems, dominates


def row(subsystem="A", units=2, scheme="active", repeat=1, steps=0):
    parts = [{"part": "P", "units": units, "upgrade_steps": steps}]
    shape = {"subsystem": subsystem, "repeat": repeat, "scheme": scheme}
    return shape | {"units": units, "parts": parts}


def result(risk, design=(), **totals):
    return {"failure_probability": risk, "totals": totals, "design": design}


@pytest.mark.parametrize(
    ("other", "beaten"),
    [
        (result(2e-20, cost=5, mass=1), True),
        (result(1e-20, cost=5, mass=1.000001), True),
        (result(1e-20, cost=5, mass=1), False),
        (result(1e-20 * (1 + 1e-15), cost=5, mass=1), False),
        (result(2e-20, cost=4, mass=1), False),
        (result(0.5e-20, cost=9, mass=9), False),
        (result(0.5, cost=9), False),
    ],
)
def test_dominance(other, beaten):
    assert dominates(result(1e-20, cost=5, mass=1), other) is beaten


def test_differences_are_exact_decimals_from_the_chosen_baseline():
    first, second = compare([result(0.01, cost=0.3), result(0.04, cost=0.1, mass=2)], baseline=1)
    assert first["total_differences"] == {"cost": 0.2, "mass": -2}
    assert first["failure_probability_ratio"] == 0.25
    assert second["failure_probability_difference"] == 0


def test_nothing_is_a_multiple_of_a_baseline_that_never_fails():
    assert differences(result(0.1), result(0.0))["failure_probability_ratio"] is None


@pytest.mark.parametrize(
    ("one", "other", "names"),
    [
        ([row(), row("B")], [row("B"), row()], []),
        ([row(repeat=3)], [row(repeat=1), row(repeat=2)], []),
        ([row(units=1)], [row(units=1, scheme="majority")], []),
        ([row()], [row(scheme="cold_standby")], ["A"]),
        ([row()], [row(steps=1)], ["A"]),
        ([row(repeat=2), row(units=3)], [row(), row(units=3, repeat=2)], ["A"]),
        ([row(), row("B")], [row(), row("C")], ["B", "C"]),
    ],
)
def test_subsystems_differ_only_when_built_differently(one, other, names):
    assert differing_subsystems(one, other) == names
