"""Results as rows of plain values, for CSV and workbooks alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from solvers.base.decimals import EXACT, as_written, plain_number
from solvers.documents.components import summed_uses
from solvers.documents.goals import GOAL_WORDS, is_mission
from solvers.documents.parts import Part
from solvers.documents.problem import vote_of
from solvers.documents.twins import leader_names
from solvers.evaluation.resources import shelf_uses
from solvers.exports.measure_tables import (
    Document,
    Rows,
    choice_columns,
    describe_choices,
    describe_goal,
    main_figures,
    measure_of_result,
    outage_figures,
    point_figure,
    present_values,
    reliability_cell,
)
from solvers.vocabulary import MEASURES, METHODS, SCHEMES, STATUSES, with_unit

WHOLE_SYSTEM, LEFT_OUT = "Whole system", "Left out"
# "Infeasible" says that no design would do, which one design that was given cannot show.
GIVEN_STATUSES = {"feasible": "Meets requirements", "infeasible": "Misses requirements"}


def status_name(result: Document) -> str:
    status = result["status"]
    return GIVEN_STATUSES[status] if _is_given(result) else STATUSES[status][0]


def summary_rows(problem: Document, result: Document, facts: Iterable[Sequence[Any]] = ()) -> Rows:
    meaning = STATUSES[result["status"]][1]
    measure = measure_of_result(result)
    rows: Rows = [
        ["System", problem.get("name", "Untitled system")],
        ["Status", status_name(result)],
        ["Meaning", "A design that was given, not searched for." if _is_given(result) else meaning],
        ["Measure", None if measure == "reliability" else MEASURES[measure].label],
        *map(list, _figures(result).items()),
        ["Mission time (h)", problem.get("mission_hours")],
        ["Goal", describe_goal(problem.get("goal") or {}, measure)],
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
    resources, measure = list(result["totals"]), measure_of_result(result)
    whole = main_figures(measure, result["failure_probability"], result.get("sil"))
    # A SIL and a life-cycle cost are the whole system's, and no subsystem has one.
    own = [heading for heading in whole if heading != "SIL"]
    last = {heading: whole.pop(heading) for heading in whole.keys() - own}
    last |= point_figure(result) | present_values(result, result.get("resource_units"))
    chosen = choice_columns(result["design"])
    unit = "Unit PFD" if measure == "pfd" else f"Unit {MEASURES[measure].works.lower()}"
    headings = ["Subsystem", "Copies", "Scheme", "Part", "Units", "Upgrade steps", unit]
    headings += [*chosen.values(), *own, *(f"Total {name}" for name in _labelled(result)), *last]
    rows: Rows = [headings]
    for row in result["design"]:
        shown = main_figures(measure, row["failure_probability"])
        figures = [*map(row.get, chosen), *map(shown.get, own)]
        figures += [_times(row["uses"].get(name, 0), row["repeat"]) for name in resources]
        figures += [None] * len(last)
        if not row["parts"]:
            rows.append([row["subsystem"], 1, None, LEFT_OUT, 0, None, None, *figures])
        for part in row["parts"]:
            choice = [SCHEMES[row["scheme"]][0], part["part"], part["units"], part["upgrade_steps"]]
            alone = part["failure_probability"] if measure == "pfd" else _unit_reliability(part)
            rows.append([row["subsystem"], row["repeat"], *choice, alone, *figures])
            figures = [None] * len(figures)
    counts = {
        key: sum((row.get(key) or 0) * row["repeat"] for row in result["design"])
        for key in ("units", "shelf_spares")
    }
    first = [WHOLE_SYSTEM, None, None, None, counts["units"], None, None, *map(counts.get, chosen)]
    return [*rows, [*first, *whole.values(), *result["totals"].values(), *last.values()]]


def materials_table(problem: Document, result: Document) -> Rows:
    """What to buy: a line for each part, its shelf spares, and a switch or voter that costs."""
    derived = GOAL_WORDS[measure_of_result(result)].derived
    bought = {name: total for name, total in result["totals"].items() if name not in derived}
    result, resources = {**result, "totals": bought}, list(bought)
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
    measures = list(map(measure_of_result, documents))
    # Figures of different measures never share a row, where they would seem to compare.
    figures = [
        {
            f"{label}, with repair" if is_mission(m) and m != "reliability" else label: value
            for label, value in _figures(result).items()
        }
        for m, result in zip(measures, documents, strict=True)
    ]
    labels = dict.fromkeys(label for figure in figures for label in figure)
    named = [["Measure", *(MEASURES[measure].label for measure in measures)]]
    subsystems = dict.fromkeys(name for choice in choices for name in choice)
    return [
        ["Run", *(name for name, _ in results)],
        ["Status", *map(status_name, documents)],
        ["Method", *map(_method, documents)],
        *(named if set(measures) - {"reliability"} else []),
        *([label, *(figure.get(label) for figure in figures)] for label in labels),
        *([f"Total {name}", *(total.get(name) for total in totals)] for name in resources),
        *([name, *(choice.get(name) for choice in choices)] for name in subsystems),
    ]


def curve_table(
    points: Sequence[Document], units: Mapping[str, str] | None = None, measure: str = "reliability"
) -> Rows:
    resources = dict.fromkeys(name for point in points for name in point["totals"])
    totals = [f"Total {with_unit(name, units)}" for name in resources]
    figures = [
        main_figures(measure, point["failure_probability"], point.get("sil"))
        | present_values(point, units)
        for point in points
    ]
    headings = figures[0] if figures else main_figures(measure, None)
    rows: Rows = [[*totals, *headings]]
    for point, figure in zip(points, figures, strict=True):
        rows.append([*map(point["totals"].get, resources), *map(figure.get, headings)])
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


def _figures(result: Document) -> dict[str, Any]:
    failure, units = result.get("failure_probability"), result.get("resource_units")
    main = main_figures(measure_of_result(result), failure, result.get("sil"))
    return main | point_figure(result) | outage_figures(result) | present_values(result, units)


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
    required = vote_of(row["voting"])[0] if row.get("voting") else subsystem.get("required", 1)
    overhead = (scheme.get("uses") or {}) if row["units"] > required else {}
    extra = [as_written(overhead.get(name, 0)) for name in resources]
    stock = row.get("shelf_spares") or 0
    spare = _spare(subsystem, row["parts"][0], resources) if stock else [Decimal(0)] * len(extra)
    lines = []
    for part in row["parts"]:
        if len(row["parts"]) > 1:
            uses = [as_written(listed[part["part"]].get(name, 0)) for name in resources]
        else:
            # Upgrades, curves and discounts are in the result already; share them over the units.
            spent = [as_written(row["uses"].get(name, 0)) for name in resources]
            uses = [
                (total - fixed - stock * shelved) / part["units"]
                for total, fixed, shelved in zip(spent, extra, spare, strict=True)
            ]
        lines.append((_item(part), part["units"], uses))
    if stock:
        lines.append((f"{_item(row['parts'][0])}, shelf spare", stock, spare))
    if any(extra):
        lines.append((f"{SCHEMES[row['scheme']][0]} overhead", 1, extra))
    return lines


def _spare(subsystem: Document, chosen: Document, resources: list[str]) -> list[Decimal]:
    part = next(part for part in subsystem["parts"] if part["name"] == chosen["part"])
    uses = shelf_uses(Part.model_validate(part), 1, chosen["upgrade_steps"])
    return [uses.get(name, Decimal(0)) for name in resources]


def _choices(result: Document) -> dict[str, str]:
    described = defaultdict(list)
    for row in result["design"]:
        parts = " + ".join(f"{part['units']} × {_item(part)}" for part in row["parts"])
        copies = f"{row['repeat']} copies of " if row["repeat"] > 1 else ""
        how = ", ".join([SCHEMES[row["scheme"]][0], *describe_choices(row)])
        built = f"{copies}{parts} ({how})"
        described[row["subsystem"]].append(built if parts else LEFT_OUT)
    return {name: "; ".join(texts) for name, texts in described.items()}
