import json
from pathlib import Path

import pytest

from tests.solvers import oracle

CASES = Path(__file__).parent.parent / "cases"


def case(name, **replaced):
    return json.loads((CASES / f"{name}.json").read_text("utf-8")) | replaced


def close(expected, tolerance=1e-9):
    """Relative only: pytest's default absolute tolerance would pass any tiny probability."""
    return pytest.approx(expected, rel=tolerance, abs=0)


def stage(name="S", cost=1, *, q=0.1, part=None, **keys):
    failure = {"failure_probability": q} if part is None else part
    return {"name": name, "parts": [{"name": "P", "uses": {"cost": cost}, **failure}], **keys}


def assert_is_optimum(result, document, best):
    if best is None:
        assert result.status == "infeasible"
        assert result.explanation
        return
    assert result.status == "optimal"
    assert result.gap <= 1e-9
    assert result.failure_probability == close(best.failure)
    decided_by = document.get("goal", {}).get("minimize") or oracle.tie_resource(document)
    if decided_by:
        assert result.totals[decided_by] == close(float(best.totals[decided_by]), 1e-15)
    assert all(result.totals[name] <= limit for name, limit in document.get("limits", {}).items())
