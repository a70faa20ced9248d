import json

import jsonschema
import pytest

import solvers
from solvers.examples import load_examples
from tests.solvers.checks import CASES, case, close

EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))
RESULT_SCHEMA = jsonschema.Draft202012Validator(solvers.result_schema())


def document_of(expected):
    return case(expected["file"].removesuffix(".json"), **expected.get("replace", {}))


def methods_for(expected):
    copies = sum(s.get("repeat", 1) for s in document_of(expected)["subsystems"])
    alike = expected["id"].startswith("identical")
    return ["auto"] + ["identical"] * alike + ["lmm-dp", "milp"] * (copies <= 20_000)


@pytest.mark.parametrize(
    ("expected", "method"),
    [pytest.param(e, m, id=f"{e['id']}-{m}") for e in EXPECTED for m in methods_for(e)],
)
def test_known_answer(expected, method):
    document = document_of(expected)
    result = solvers.solve(solvers.load_problem(document), method)
    assert result.status == expected["status"]
    assert method in ("auto", result.method)
    RESULT_SCHEMA.validate(json.loads(json.dumps(result.to_dict(), allow_nan=False)))
    if result.status == "infeasible":
        assert result.explanation
        assert not result.design
        return
    assert result.failure_probability == close(
        expected["failure_probability"], expected.get("tolerance", 1e-9)
    )
    assert result.gap <= (1e-4 if "tolerance" in expected else 1e-9)
    assert result.totals | expected.get("totals", {}) == result.totals
    again = solvers.evaluate(document, result.to_dict()["design"])
    assert (again.status, again.totals, again.design) == ("feasible", result.totals, result.design)


def test_the_hybrid_system_spends_what_the_optimum_spends():
    result = solvers.solve(case("hybrid-50"))
    assert result.totals == {"cost": 4959.939, "volume": 682}
    assert round(result.reliability, 10) == 0.9863119455


@pytest.mark.parametrize("name", load_examples())
def test_examples_solve_and_say_where_their_figures_come_from(name):
    document = load_examples()[name]
    jsonschema.validate(document, solvers.problem_schema())
    assert solvers.solve(document).status == "optimal"
    assert "invented" in document["description"] or name == "hybrid-50"


@pytest.mark.parametrize("name", ["problem", "result"])
def test_the_published_schemas_are_current(name):
    published = (CASES.parents[1] / "docs" / f"{name}.schema.json").read_text("utf-8")
    assert json.loads(published) == getattr(solvers, f"{name}_schema")()
