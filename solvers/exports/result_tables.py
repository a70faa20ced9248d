"""Results as rows of plain values, for CSV and workbooks alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from solvers.base.decimals import EXACT, as_written, complement, plain_number
from solvers.documents.components import summed_uses
from solvers.documents.twins import leader_names
from solvers.vocabulary import (
    METHODS,
    SCHEMES,
    STATUSES,
    format_probability,
    format_reliability,
    with_unit,
)

Document = Mapping[str, Any]
Rows = list[list[Any]]

WHOLE_SYSTEM, LEFT_OUT = "Whole system", "Left out"
# "Infeasible" says that no design would do, which one design that was given cannot show.
GIVEN_STATUSES = {"feasible": "Meets requirements", "infeasible": "Misses requirements"}
# A spreadsheet keeps 15 digits, so it would show anything nearer to 1 as 1.
_LEAST_SHOWN = 1e-14


def reliability_cell(failure_probability: float | None) -> float | str | None:
    if failure_probability is None:
        return None
    if 0 < failure_probability < _LEAST_SHOWN:
        return f"1 - {format_probability(failure_probability)}"
    return float(complement(failure_probability))


def status_name(result: Document) -> str:
    status = result["status"]
    return GIVEN_STATUSES[status] if _is_given(result) else STATUSES[status][0]


def summary_rows(problem: Document, result: Document, facts: Iterable[Sequence[Any]] = ()) -> Rows:
    meaning = STATUSES[result["status"]][1]
    failure = result.get("failure_probability")
    rows: Rows = [
        ["System", problem.get("name", "Untitled system")],
        ["Status", status_name(result)],
        ["Meaning", "A design that was given, not searched for." if _is_given(result) else meaning],
        ["Reliability", reliability_cell(failure)],
        ["Failure probability", failure],
        ["Mission time (h)", problem.get("mission_hours")],
        ["Goal", _goal(problem.get("goal") or {})],
        ["Method", _method(result)],
        ["Proved gap", result.get("gap")],
        ["Solve time (s)", round(result.get("seconds", 0), 3)],
        ["Explanation", result.get("explanation")],
        *(["Not met", violation["message"]] for violation in result.get("violations", [])),
        *(["Warning", warning] for warning in result.get("warnings", [])),
        *map(list, facts),
    ]
    return [row for row in rows if row[1] is not None]


def resource_table(problem: Document, result: Document) -> Rows:
    rows: Rows = [["Resource", "Used", "Limit", "Left"]]
    limits, totals = problem.get("limits") or {}, result["totals"]
    for name in {**totals, **limits}:
        used, limit = totals.get(name), limits.get(name)
        known = used is not None and limit is not None
        left = plain_number(EXACT.subtract(as_written(limit), as_written(used))) if known else None
        rows.append([with_unit(name, problem.get("resource_units")), used, limit, left])
    return rows


def design_table(result: Document) -> Rows:
    """A subsystem's figures stand on its first row, so that each resource's column adds up."""
    resources = list(result["totals"])
    headings = ["Subsystem", "Copies", "Scheme", "Part", "Units", "Upgrade steps"]
    headings += ["Unit reliability", "Reliability", "Failure probability"]
    rows: Rows = [[*headings, *(f"Total {name}" for name in _labelled(result))]]
    for row in result["design"]:
        failure = row["failure_probability"]
        figures = [reliability_cell(failure), failure]
        figures += [_times(row["uses"].get(name, 0), row["repeat"]) for name in resources]
        if not row["parts"]:
            rows.append([row["subsystem"], 1, None, LEFT_OUT, 0, None, None, *figures])
        for part in row["parts"]:
            choice = [SCHEMES[row["scheme"]][0], part["part"], part["units"], part["upgrade_steps"]]
            rows.append(
                [row["subsystem"], row["repeat"], *choice, _unit_reliability(part), *figures]
            )
            figures = [None] * len(figures)
    failure = result["failure_probability"]
    units = sum(row["units"] * row["repeat"] for row in result["design"])
    whole = [WHOLE_SYSTEM, None, None, None, units, None, None, reliability_cell(failure), failure]
    return [*rows, [*whole, *result["totals"].values()]]


def materials_table(problem: Document, result: Document) -> Rows:
    """What to buy: a line for each part, and one for each switch or voter that uses something."""
    resources = list(result["totals"])
    subsystems = {subsystem["name"]: subsystem for subsystem in problem["subsystems"]}
    twins = {name: s["same_as"] for name, s in subsystems.items() if s.get("same_as")}
    subsystems |= {name: subsystems[leader] for name, leader in leader_names(twins).items()}
    headings = ["Subsystem", "Item", "Quantity"]
    rows: Rows = [
        [*headings, *(f"{kind} {name}" for name in _labelled(result) for kind in ("Unit", "Total"))]
    ]
    for row in result["design"]:
        for item, count, uses in _materials(subsystems[row["subsystem"]], row, resources):
            quantity = count * row["repeat"]
            amounts = [plain_number(EXACT.multiply(use, n)) for use in uses for n in (1, quantity)]
            rows.append([row["subsystem"], item, quantity, *amounts])
    totals = [cell for total in result["totals"].values() for cell in (None, total)]
    return [*rows, [WHOLE_SYSTEM, None, None, *totals]]


def comparison_table(results: Sequence[tuple[str, Document]]) -> Rows:
    documents = [result for _, result in results]
    # Totals in different units get a row each.
    totals = [dict(zip(_labelled(r), r["totals"].values(), strict=True)) for r in documents]
    resources = dict.fromkeys(name for total in totals for name in total)
    choices = [_choices(result) for result in documents]
    failures = [result.get("failure_probability") for result in documents]
    subsystems = dict.fromkeys(name for choice in choices for name in choice)
    return [
        ["Run", *(name for name, _ in results)],
        ["Status", *map(status_name, documents)],
        ["Method", *map(_method, documents)],
        ["Reliability", *map(reliability_cell, failures)],
        ["Failure probability", *failures],
        *([f"Total {name}", *(total.get(name) for total in totals)] for name in resources),
        *([name, *(choice.get(name) for choice in choices)] for name in subsystems),
    ]


def curve_table(points: Sequence[Document], units: Mapping[str, str] | None = None) -> Rows:
    resources = dict.fromkeys(name for point in points for name in point["totals"])
    totals = [f"Total {with_unit(name, units)}" for name in resources]
    rows: Rows = [[*totals, "Reliability", "Failure probability"]]
    for point in points:
        failure = point["failure_probability"]
        rows.append([*map(point["totals"].get, resources), reliability_cell(failure), failure])
    return rows


def components_table(result: Document) -> Rows:
    """The components that carry the risk of each chosen assembly."""
    chosen = {(row["subsystem"], p["part"]): p for row in result["design"] for p in row["parts"]}
    return [
        ["Subsystem", "Part", "Component", "Quantity", "Share of the part's risk"],
        *(
            [*names, component["component"], component["quantity"], component["risk_share"]]
            for names, part in chosen.items()
            for component in part.get("components") or []
        ),
    ]


def _labelled(result: Document) -> list[str]:
    return [with_unit(name, result.get("resource_units")) for name in result["totals"]]


def _is_given(result: Document) -> bool:
    return bool(result["method"] == "evaluate")


def _method(result: Document) -> str:
    return (
        "Evaluation" if _is_given(result) else METHODS.get(result["method"], [result["method"]])[0]
    )


def _goal(goal: Document) -> str:
    if not goal.get("minimize"):
        return "Highest reliability within the limits"
    target = goal.get("reliability") or format_reliability(goal["failure_probability"])
    return f"Least {goal['minimize']} for a reliability of {target}"


def _times(amount: float, count: int) -> float:
    return plain_number(EXACT.multiply(as_written(amount), count))


def _unit_reliability(part: Document) -> float | str | None:
    failure = part["failure_probability"]
    return reliability_cell(failure) if failure < 0.5 else part["reliability"]


def _item(part: Document) -> str:
    steps = part["upgrade_steps"]
    return str(part["part"]) + (f", upgraded {steps} step{'s' * (steps > 1)}" if steps else "")


def _materials(
    subsystem: Document, row: Document, resources: list[str]
) -> list[tuple[str, int, list[Decimal]]]:
    """Item, count and one item's uses, for one copy of the subsystem."""
    listed = {part["name"]: summed_uses(part) for part in subsystem["parts"]}
    scheme: Document = next(
        (s for s in subsystem.get("schemes", []) if s["type"] == row["scheme"]), {}
    )
    overhead = (scheme.get("uses") or {}) if row["units"] > subsystem.get("required", 1) else {}
    extra = [as_written(overhead.get(name, 0)) for name in resources]
    lines = []
    for part in row["parts"]:
        if len(row["parts"]) > 1:
            uses = [as_written(listed[part["part"]].get(name, 0)) for name in resources]
        else:
            # Upgrades, curves and discounts are in the result already; share them over the units.
            spent = [as_written(row["uses"].get(name, 0)) for name in resources]
            uses = [
                (total - fixed) / part["units"] for total, fixed in zip(spent, extra, strict=True)
            ]
        lines.append((_item(part), part["units"], uses))
    if any(extra):
        lines.append((f"{SCHEMES[row['scheme']][0]} overhead", 1, extra))
    return lines


def _choices(result: Document) -> dict[str, str]:
    described = defaultdict(list)
    for row in result["design"]:
        parts = " + ".join(f"{part['units']} × {_item(part)}" for part in row["parts"])
        copies = f"{row['repeat']} copies of " if row["repeat"] > 1 else ""
        built = f"{copies}{parts} ({SCHEMES[row['scheme']][0]})"
        described[row["subsystem"]].append(built if parts else LEFT_OUT)
    return {name: "; ".join(texts) for name, texts in described.items()}
