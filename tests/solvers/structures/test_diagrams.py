"""Evaluation, importance and cut sets of block diagrams, against a sum over all states."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from scipy import integrate

import solvers
from solvers.analysis import review
from solvers.structures import SERIES, diagram_of, structure_of
from tests.solvers import block_oracle
from tests.solvers.checks import close, stage


def system(structure, q, **keys):
    return {"structure": structure, "subsystems": [stage(n, q=v, **keys) for n, v in q.items()]}


def exact_failure(document, q):
    total = Fraction(0)
    states = itertools.product((False, True), repeat=len(q))
    for state, works in zip(states, block_oracle.truth_table(document), strict=True):
        chances = (1 - v if up else v for v, up in zip(q.values(), state, strict=True))
        total += 0 if works else math.prod(chances)
    return total


def links(*routes):
    return [dict(zip(("from", "to", "through"), route.split(), strict=False)) for route in routes]


def network(*routes):
    return {"network": {"from": "in", "to": "out", "links": links(*routes)}}


BRIDGE = network("in a A", "a out B", "in b C", "b out D", "a b E")


@pytest.mark.parametrize("seed", range(40))
def test_figures_of_a_random_diagram(seed):
    rng = random.Random(seed)
    names = [f"S{i}" for i in range(rng.randint(2, 7))]
    scale = rng.choice([1, 1, 30])
    q = {name: float(f"{10 ** -rng.uniform(0.05, scale):.3g}") for name in names}
    document = system(block_oracle.random_block(rng, names), q, optional=True)
    absent = {name for name in names if rng.random() < 0.1}
    design = [{"subsystem": name, "units": int(name not in absent)} for name in names]
    exact = {name: Fraction(1 if name in absent else str(q[name])) for name in names}
    failure, found = exact_failure(document, exact), review(document, design)
    assert solvers.evaluate(document, design).failure_probability == close(float(failure), 1e-12)

    for name, row in zip(names, found["rows"], strict=True):
        down, up = (exact_failure(document, exact | {name: end}) for end in (1, 0))
        assert row["birnbaum"] == pytest.approx(float(down - up), rel=1e-9, abs=1e-13 * down)
        assert row["birnbaum_complement"] == close(float(1 - down + up))

    built = set(names) - absent

    def fails(cut):
        return not block_oracle.system_works(document, built - set(cut))

    minimal = {
        cut: math.prod(exact[name] for name in cut)
        for size in range(1, len(built) + 1)
        for cut in itertools.combinations(sorted(built), size)
        if fails(cut) and not any(fails(set(cut) - {name}) for name in cut)
    }
    assert {tuple(cut["subsystems"]) for cut in found["cut_sets"]} == set(minimal)
    chances = [cut["failure_probability"] for cut in found["cut_sets"]]
    assert chances == close(sorted(map(float, minimal.values()), reverse=True))
    assert {(point["subsystem"],) for point in found["single_points"]} == {
        cut for cut in minimal if len(cut) == 1
    }


@pytest.mark.parametrize(
    "structure",
    [
        {"series": ["A", {"series": ["B"]}]},
        {"paths": [["A", "B", "C"]]},
        {"at_least": 3, "of": ["C", "A", "B"]},
        {"parallel": [{"series": ["A", "B"]}, {"series": ["B", "A"]}]},
        network("in x A", "y x B", "y z", "z out C"),
        "B",
    ],
)
def test_a_series_is_a_series_however_it_is_written(structure):
    document = system(structure, dict.fromkeys("ABC", 0.1)) | {"limits": {"cost": 7}}
    assert structure_of(solvers.load_problem(document)) is SERIES
    result = solvers.solve(document)
    assert (result.method, result.reliability) == ("identical", close(0.99**2 * 0.999))


def test_bridges_drawn_as_one_network_come_apart():
    routes = [
        f"{a}{i + (a == 'end')} {b}{i + (b == 'end')} {name}{i}".replace("end", "in")
        for i in range(150)
        for a, b, name in [
            ("in", "a", "A"),
            ("a", "end", "B"),
            ("in", "b", "C"),
            ("b", "end", "D"),
            ("a", "b", "E"),
        ]
    ]
    structure = {"network": {"from": "in0", "to": "in150", "links": links(*routes)}}
    problem = solvers.load_problem(system(structure, {r.split()[2]: 0.1 for r in routes}))
    assert len(diagram_of(problem).root.children) == 150
    assert solvers.evaluate(problem, solvers.bare_design(problem)).reliability == close(
        0.97848**150
    )


def test_a_failure_probability_of_1e_200_keeps_its_digits():
    document = system(BRIDGE, dict.fromkeys("ABCDE", 1e-25), max_units=5) | {"limits": {"cost": 17}}
    result = solvers.solve(document)
    assert (result.status, result.failure_probability) == ("optimal", close(2e-200))


def test_the_mean_life_of_a_bridge():
    subsystems = [stage(name, part={"failure_rate": 1e-3}) for name in "ABCDE"]
    document = {"mission_hours": 100, "structure": BRIDGE, "subsystems": subsystems}

    def works(hours):
        p = math.exp(-1e-3 * hours)
        return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5

    found = review(document, solvers.bare_design(document))
    assert found["mttf_hours"] == close(integrate.quad(works, 0, math.inf)[0], 1e-7)
    assert found["over_time"][-1]["reliability"] == close(works(200))


def test_a_design_that_can_never_work_is_infeasible():
    document = system({"parallel": ["A", "B"]}, {"A": 0.1, "B": 0.2}, optional=True)
    result = solvers.evaluate(document, [{"subsystem": name, "units": 0} for name in "AB"])
    assert (result.status, result.failure_probability) == ("infeasible", 1)
    assert [(row.units, row.parts, row.uses) for row in result.design] == [(0, [], {"cost": 0})] * 2
    assert (
        "least possible is cost 1"
        in solvers.solve(document | {"limits": {"cost": 0.5}}).explanation
    )


def test_twins_must_be_built_alike():
    document = {"subsystems": [stage("A"), {"name": "B", "same_as": "A"}], "limits": {"cost": 7}}
    assert solvers.load_problem(document).to_dict() == document
    assert [row.units for row in solvers.solve(document).design] == [3, 3]
    assert solvers.evaluate(document, [{"subsystem": "A", "units": 2}]).totals == {"cost": 4}
    unlike = solvers.evaluate(
        document, [{"subsystem": n, "units": u} for n, u in (("A", 2), ("B", 1))]
    )
    assert unlike.explanation == "B must be built exactly like A."
    locked = solvers.solve(document, locks=[{"subsystem": "B", "units": 2}])
    assert [row.units for row in locked.design] == [2, 2]


def grid(rows, columns):
    steps = [
        (r, c, r + dr, c + 1 - dr) for r in range(rows) for c in range(columns) for dr in (0, 1)
    ]
    routes = [f"{a},{b} {c},{d} {a}.{b}.{c}" for a, b, c, d in steps if c < rows and d < columns]
    return {"network": {"from": "0,0", "to": f"{rows - 1},{columns - 1}", "links": links(*routes)}}


def nested(depth):
    block = "A"
    for _ in range(depth):
        block = {"series": [block]}
    return block


@pytest.mark.parametrize(
    ("structure", "place", "words"),
    [
        ({"parallel": ["A", "Pomp"]}, ("parallel", 1), 'no subsystem "Pomp"; did you mean "Pump"'),
        ({"series": ["A", {"parallel": []}]}, ("series", 1, "parallel"), "at least one entry"),
        ({"paths": [["A"], []]}, ("paths", 1), "at least one entry"),
        ({"at_least": 3, "of": ["A", "Pump"]}, ("at_least",), "at most the 2 blocks"),
        ({"at_least": 0, "of": ["A", "Pump"]}, ("at_least",), "at least 1"),
        ({"of": ["A", "Pump"]}, ("at_least",), "is missing"),
        ({"at_least": 1}, ("of",), "is missing"),
        ({"series": ["A"], "parallel": ["Pump"]}, (), "exactly one of"),
        ({"name": "Nothing"}, (), "exactly one of"),
        ({"paralel": ["A"]}, ("paralel",), 'did you mean "parallel"'),
        ({"series": [7]}, ("series", 0), "must be text"),
        (network("in a A", "b out Pump"), ("network", "to"), '"out" cannot be reached from "in"'),
        (network("a out A"), ("network", "from"), 'no link has the node "in"'),
        (network("in out B"), ("network", "links", 0, "through"), 'no subsystem "B"'),
        (network(*["in out A"] * 2001), ("network", "links"), "the limit is 2,000"),
        (nested(31), (), "the limit is 30 levels"),
        (nested(5000), (), "the limit is 30 levels"),
    ],
)
def test_a_bad_structure_gets_a_fault_at_its_place(structure, place, words):
    (fault,) = solvers.check_draft(system(structure, {"A": 0.1, "Pump": 0.1}))
    assert fault.path == ("structure", *place)
    assert words in fault.message


def test_too_entangled_a_diagram_is_refused():
    structure = grid(9, 9)
    names = {link["through"]: 0.1 for link in structure["network"]["links"]}
    (fault,) = solvers.check_draft(system(structure, names))
    assert "50,000 nodes" in fault.message


@pytest.mark.parametrize(
    ("others", "place", "words"),
    [
        ([{"name": "B", "same_as": "B"}], (1, "same_as"), "in a circle"),
        ([{"name": "B", "same_as": "C"}, {"name": "C", "same_as": "B"}], (1, "same_as"), "circle"),
        ([{"name": "B", "same_as": "Nobody"}], (1, "same_as"), 'no subsystem "Nobody"'),
        ([{"name": "B", "same_as": "A", "max_units": 2}], (1, "max_units"), "does not go with"),
        ([stage("B", optional=True, repeat=2)], (1, "optional"), "with repeat"),
    ],
)
def test_a_bad_twin_or_option_gets_a_fault_at_its_place(others, place, words):
    fault = solvers.check_draft({"subsystems": [stage("A"), *others]})[0]
    assert fault.path == ("subsystems", *place)
    assert words in fault.message


@pytest.mark.parametrize(("method", "words"), [("identical", "not a series"), ("milp", "a series")])
def test_a_method_that_needs_a_series_says_so(method, words):
    document = system(BRIDGE, dict.fromkeys("ABCDE", 0.1)) | {"limits": {"cost": 9}}
    assert words in solvers.method_obstacle(document, method)
    with pytest.raises(solvers.MethodNotApplicable, match=words):
        solvers.solve(document, method)
