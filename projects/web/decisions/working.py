"""A method's working, as labelled facts and tables."""

import math
from collections.abc import Iterator
from typing import Any

from projects.services.common.amounts import name_of
from projects.services.documents.drafts import Document
from solvers.vocabulary import format_amount, join_words

STAGES_SHOWN = 50
STEP_NAMES = {"relaxed": "Relaxed", "rounded": "Rounded", "refined": "Refined"}
SEARCH_FACTS = {
    "options": "Ways to build a subsystem, in all",
    "core_subsystems": "Subsystems that the bound left open",
    "core_options": "Ways left to build those",
    "states": "States of the dynamic program",
    "nodes": "Nodes of the search",
}
Fact = tuple[str, str]


def working_of(result: Document) -> dict[str, Any]:
    details = result["details"]
    facts = _identical_facts if result["method"] == "identical" else _search_facts
    steps = details.get("three_steps", [])
    stages = _stages(steps)
    return {
        "facts": list(facts(details)),
        "steps": [step | {"name": STEP_NAMES[step["step"]]} for step in steps],
        "stages": stages[:STAGES_SHOWN],
        "more_stages": max(len(stages) - STAGES_SHOWN, 0),
    }


def _search_facts(details: Document) -> Iterator[Fact]:
    if objective := details.get("objective"):
        measure = name_of(objective["of"]).replace("-ln ", "−ln ")
        yield f"Value of this design, in {measure}", f"{objective['value']:,.10g}"
        yield "Proved bound on any design", f"{objective['bound']:,.10g}"
    if details.get("dual_bound") is not None:
        yield "Lagrangian bound", f"{details['dual_bound']:,.10g}"
    for key, label in SEARCH_FACTS.items():
        if details.get(key) is not None:
            yield label, format_amount(details[key])


def _identical_facts(details: Document) -> Iterator[Fact]:
    if "q" not in details:
        return
    others = "other " if "dear_subsystem" in details else ""
    yield "Subsystems, n", format_amount(details["n"])
    yield "Units in all", format_amount(details["units"])
    yield f"Units that every {others}subsystem gets, q", format_amount(details["q"])
    yield f"The {others}subsystems that get one more, r", format_amount(details["r"])
    yield "Arrangements that are equally good", _arrangements(details)
    if "u" in details:
        yield "Fewest units that meet the target if all get the same", format_amount(details["u"])
    if others:
        yield from _dear_facts(details)
    if rounded := details.get("rounded_up"):
        plan = f"{format_amount(rounded['units'])} units each"
        if others:
            plan = f"{format_amount(rounded['dear_units'])} dear units, the others {plan}"
        yield "The continuous solution, rounded up", plan
        yield "What that would cost", format_amount(rounded["cost"])
        yield "Saving over rounding up", format_amount(rounded["saving"])


def _dear_facts(details: Document) -> Iterator[Fact]:
    yield "The dear subsystem", details["dear_subsystem"]
    yield "Its price over the others’, c", format_amount(details["c"])
    yield "Fewest dear units that can meet the target, L", format_amount(details["L"])
    yield "Most dear units worth trying, U", format_amount(details["U"])
    if "x" in details:
        yield "Dear units chosen, x", format_amount(details["x"])
        yield (
            "Counts that tie at the least cost",
            join_words([f"{x:,}" for x in details["ties"]], 20),
        )
        yield (
            "Price ratio past which x = L is the only optimum, c*",
            format_amount(details["c_star"]),
        )
        yield (
            "Theorem 4’s looser bound on it, for whole c",
            format_amount(details["theorem_4_bound"]),
        )


def _arrangements(details: Document) -> str:
    if details["arrangements"] is not None:
        return format_amount(details["arrangements"])
    return f"a number of {math.floor(details['arrangements_log10']) + 1:,} digits"


def _stages(steps: list[Document]) -> list[tuple[str, list[list[Document]]]]:
    """For each subsystem, its allocations at each step."""
    stages: dict[str, list[list[Document]]] = {}
    for at, step in enumerate(steps):
        for stage in step["stages"]:
            stages.setdefault(stage["subsystem"], [[] for _ in steps])[at].append(stage)
    return list(stages.items())
