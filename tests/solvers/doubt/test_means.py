"""The means over doubtful data, against closed forms and against other quadratures."""

import math

import mpmath
import numpy as np
import pytest

import solvers
from solvers.analysis import analyse, review
from solvers.documents.allocation import Allocation
from solvers.evaluation.candidates import Catalog
from solvers.evaluation.evaluator import evaluate_design
from solvers.exports import export_result
from solvers.reliability import precise
from tests.solvers.checks import case, close
from tests.solvers.doubt import reference
from tests.solvers.doubt.reference import alone, mean_over, sigma_of
from tests.solvers.repair.reference import long_run

PROMISED = {"failure_rate": 0.08, "error_factor": 6}
PROVEN = {"field_data": {"failures": 1, "unit_hours": 12}}
UPTIME = {"measure": "availability"}
SCHEMES = [
    {"type": "active"},
    {"type": "cold_standby", "switch_reliability": 0.95},
    {"type": "cold_standby", "switch_reliability": 0.95, "switch_mode": "shared"},
    {"type": "warm_standby", "dormancy": 0.2},
    {"type": "hot_spare"},
    {"type": "warm_spare", "dormancy": 0.4},
    {"type": "tmr_spares", "voter_factor": 30},
    {"type": "tmr_simplex", "voter_factor": 30},
    {"type": "majority", "voter_factor": 30},
]


def failure_of(document):
    return solvers.solve(document).failure_probability


def assert_precise_agrees(document, allocation):
    problem = solvers.load_problem(document)
    built = evaluate_design(catalog := Catalog(problem), [allocation])
    loss = catalog.measure.precise_loss(precise.context(40), problem, allocation)
    assert float(loss) == close(built.loss, 1e-12)
    return built.failure_probability


@pytest.mark.parametrize(
    ("name", "failure"),
    [
        ("pair", 7.09643261e-12),
        ("no-failures-yet", 0.0002855897376),
        ("proven-or-promised", 0.001594731582),
        ("least-cost", 0.0008449494526),
    ],
)
@pytest.mark.parametrize("method", ["auto", "milp"])
def test_known_answer(name, failure, method):
    result = solvers.solve(case(f"doubt/{name}"), method)
    assert (result.status, result.failure_probability) == ("optimal", close(failure, 1e-8))
    assert result.point_failure_probability < failure


@pytest.mark.parametrize(("factor", "units"), [(10, 2), (1.001, 2), (3, 8), (100, 4)])
def test_rare_failures_follow_the_moments_of_a_lognormal_law(factor, units):
    result = solvers.solve(alone({"failure_rate": 1e-26, "error_factor": factor}, units))
    magnified = math.exp(units * (units - 1) * sigma_of(factor) ** 2 / 2)
    assert result.failure_probability == close(1e-26**units * magnified)
    assert result.point_failure_probability == close(1e-26**units)


@pytest.mark.parametrize("failures", [0, 3, 10**6])
@pytest.mark.parametrize(("hazard", "units"), [(1e-9, 3), (0.02, 1), (2, 40), (300, 2), (5, 400)])
def test_field_data_in_parallel_follows_the_gamma_transform(failures, hazard, units):
    shape = failures + 0.5
    hours = shape / hazard
    with mpmath.workdps(200):
        terms = [
            (-1) ** j * math.comb(units, j) * (1 + mpmath.mpf(j) / hours) ** -shape
            for j in range(units + 1)
        ]
        fails, works = float(mpmath.fsum(terms)), float(-mpmath.fsum(terms[1:]))
    result = solvers.solve(
        alone({"field_data": {"failures": failures, "unit_hours": hours}}, units)
    )
    assert (result.failure_probability, result.reliability) == (close(fails), close(works))


def test_many_spares_of_a_very_doubtful_part():
    with mpmath.workdps(25):
        sigma = sigma_of(100)

        def density(z):
            return (
                mpmath.npdf(z) * (-mpmath.expm1(-1e-6 * mpmath.exp(sigma * (z - sigma / 2)))) ** 60
            )

        expected = float(mpmath.quad(lambda z: 1e10 * density(z), np.linspace(4, 12, 17))) / 1e10
    assert failure_of(alone({"failure_rate": 1e-6, "error_factor": 100}, 60)) == close(expected)


@pytest.mark.parametrize("part", [PROMISED, PROVEN], ids=["promised", "proven"])
@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: scheme["type"])
def test_every_scheme_with_an_upgrade_a_duty_cycle_and_a_common_cause(scheme, part):
    keys = {"common_cause": 0.03, "required": 1 if "voter_factor" in scheme else 2}
    extras = {
        "duty_cycle": 0.5,
        "dormant_factor": 0.2,
        "upgrade": {"max_steps": 1, "cost_factor": 1},
    }
    document = alone(part | extras, 5, schemes=[scheme], **keys)
    steps = int(part is PROVEN)
    found = assert_precise_agrees(document, Allocation(0, 0, ((0, 5),), steps))
    assert found == close(reference.mean_failure(keys, scheme, part, 5, steps, hours=0.6), 1e-8)


@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: scheme["type"])
def test_no_count_gets_under_the_floor(scheme):
    catalog = Catalog(solvers.load_problem(alone(PROMISED, 3, schemes=[scheme], common_cause=0.1)))
    units = np.array([3.0, 5.0] if scheme["type"] == "majority" else [3.0, 30.0, 1000.0])
    arguments = np.zeros(len(units), int), units, np.zeros(len(units), int), units * 0 + 0.08
    losses, floors = catalog.losses(*arguments), catalog.loss_floors(*arguments)
    assert (losses >= floors * (1 - 1e-12)).all()
    if scheme["type"] == "cold_standby":
        assert losses[-1] == close(floors[-1])


@pytest.mark.parametrize(
    ("scheme", "keys", "extras"),
    [
        ({"type": "active"}, {"repair_crews": 1, "common_cause": 0.02}, {}),
        ({"type": "cold_standby", "switch_reliability": 0.9, "failover_seconds": 600}, {}, {}),
        ({"type": "active"}, {}, {"lead_time_hours": 3}),
    ],
)
def test_availability_and_repairs_are_means_of_the_whole_chain(scheme, keys, extras):
    part = {"failure_rate": 0.02, "error_factor": 2, "mttr_hours": 2, "repair_cost": 1} | extras
    document = alone(part, 2, UPTIME, schemes=[scheme], **keys)
    nodes, weights = np.polynomial.hermite_e.hermegauss(16)
    rates = 0.02 * np.exp(sigma_of(2) * (nodes - sigma_of(2) / 2))
    chains = [long_run(keys, scheme, part | {"mtbf_hours": 1 / r}, 2, 0, 0) for r in rates.tolist()]
    down, repairs = weights @ np.array(chains, dtype=float) / weights.sum()
    assert assert_precise_agrees(document, Allocation(0, 0, ((0, 2),))) == close(down, 1e-8)
    running = solvers.evaluate(document, [{"subsystem": "S", "units": 2}]).totals
    assert running["running_cost_per_year"] == close(8760 * repairs, 1e-8)


@pytest.mark.parametrize("part", [PROMISED, PROVEN], ids=["promised", "proven"])
def test_one_crew_for_many_units(part):
    def down(rate):
        weights = (4 * rate) ** np.arange(13)
        return weights[-1] / weights.sum()

    keys = {"schemes": [{"type": "cold_standby"}], "repair_crews": 1}
    result = solvers.solve(alone(part | {"mttr_hours": 4}, 12, UPTIME, **keys))
    assert result.unavailability == close(mean_over(part, down), 1e-8)
    # One crew ends an outage in one repair time, whatever the rate.
    assert result.mean_outage_hours == close(4)


@pytest.mark.parametrize("measure", ["reliability", "availability"])
def test_each_part_of_a_mix_has_its_own_draw(measure):
    counted = [(PROMISED, 2), ({"failure_rate": 0.1}, 1), (PROVEN, 2)]
    document = alone({}, 5, {"measure": measure}, mixing=True, required=3)
    document["subsystems"][0]["parts"] = [
        {"name": f"P{at}", "mttr_hours": 1, **part} for at, (part, _) in enumerate(counted)
    ]
    works = (lambda x: math.exp(-x)) if measure == "reliability" else (lambda x: 1 / (1 + x))
    found = assert_precise_agrees(document, Allocation(0, 0, ((0, 2), (1, 1), (2, 2))))
    assert found == close(reference.mixed_failure(3, counted, works), 1e-8)


def test_a_mixed_pair_is_mended_by_whichever_repair_ends_first():
    document = alone({}, 2, UPTIME, mixing=True)
    document["subsystems"][0]["parts"] = [
        {"name": "A", "mttr_hours": 2, **PROMISED},
        {"name": "B", "mttr_hours": 6, **PROVEN},
    ]
    both = [{"part": name, "units": 1} for name in "AB"]
    result = solvers.evaluate(document, [{"subsystem": "S", "parts": both}])
    assert result.mean_outage_hours == close(1 / (1 / 2 + 1 / 6))


def test_the_factor_of_an_assembly_is_on_its_whole_hazard():
    pieces = [{"name": "C", "failure_rate": 0.02, "quantity": 4}]
    assembly = alone({"components": pieces, "error_factor": 6}, 2)
    assert failure_of(assembly) == close(failure_of(alone(PROMISED, 2)))


def test_a_factor_of_one_or_a_perfect_part_has_no_doubt():
    exact = solvers.solve(alone({"reliability": 0.9, "error_factor": 1}, 2))
    assert exact.failure_probability == exact.point_failure_probability == close(0.01, 1e-14)
    assert failure_of(alone({"fit": 0, "error_factor": 10}, 2)) == 0
    assert "point_failure_probability" not in solvers.solve(alone({"fit": 1})).to_dict()


def test_the_life_curve_and_the_stress_are_means_and_no_mean_life_is_given():
    document, active = alone(PROVEN, 2), {"type": "active"}
    result = solvers.solve(document)
    found = review(document, result)
    doubled = close(reference.mean_failure({}, active, PROVEN, 2, hours=2), 1e-8)
    assert found["over_time"][19]["failure_probability"] == close(result.failure_probability)
    assert found["over_time"][-1]["failure_probability"] == doubled
    assert analyse("sensitivity", document)["stress"]["all_parts"]["failure_probability"] == doubled
    assert found["mttf_hours"] is None
    assert "may be infinite" in found["mttf_note"]


@pytest.mark.parametrize("measure", ["reliability", "availability"])
@pytest.mark.parametrize("counts", [(2, 0), (2, 1)])
def test_stress_on_a_mix_is_the_mix_with_doubled_rates(measure, counts):
    def mix(rate):
        document = alone({}, sum(counts), {"measure": measure}, mixing=True)
        shared = {"failure_rate": rate, "mttr_hours": 1}
        document["subsystems"][0]["parts"] = [
            {"name": n, "error_factor": 4, **shared} for n in "AB"
        ]
        return document

    parts = [{"part": name, "units": n} for name, n in zip("AB", counts, strict=True) if n]
    design = [{"subsystem": "S", "parts": parts}]
    stressed = analyse("sensitivity", mix(0.05), {"design": design})["stress"]["all_parts"]
    expected = solvers.evaluate(mix(0.1), design).failure_probability
    assert stressed["failure_probability"] == close(expected)


def test_a_fault_tree_does_not_take_the_units_for_independent():
    result = solvers.solve(document := alone(PROMISED, 2))
    tree = export_result(document, result.to_dict(), "xml").decode()
    assert tree.count("<float") == 1
    assert f'value="{result.failure_probability!r}"' in tree
