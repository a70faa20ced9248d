"""Every key of a problem but its subsystems."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from projects.services.common.amounts import heading_of, name_of
from projects.services.common.errors import Refused
from projects.services.documents.drafts import Document
from projects.services.documents.labels import field_label
from solvers.base.size_limits import MAX_RESOURCES
from solvers.documents.goals import (
    GOAL_WORDS,
    LIFE_CYCLE_COST,
    MINUTES_PER_YEAR,
    RUNNING_COST,
    SPURIOUS_TRIPS,
    is_mission,
    measure_key,
)
from solvers.evaluation.requirements import target_of
from solvers.vocabulary import MEASURES

from .inputs import ANY, Input, Section, When, key_of

MISSIONS = [key for key in MEASURES if is_mission(key)]
LONG_RUN = [key for key in MEASURES if not is_mission(key)]
# Each goal, with the measures that offer it. Those that maximise differ only in their words.
GOALS = {
    "maximize": ("The highest reliability within the limits", MISSIONS),
    "maximize_availability": ("The highest availability within the limits", ["availability"]),
    "maximize_pfd": ("The lowest PFD within the limits", ["pfd"]),
    "minimize": ("The least of one resource that meets a target", list(MEASURES)),
    LIFE_CYCLE_COST: ("The least life-cycle cost", LONG_RUN),
}
MINIMIZING = ("minimize", LIFE_CYCLE_COST)
# The input that chooses among a measure's targets, and the measures that it is for.
TARGET_CHOOSERS = {
    "target_kind": MISSIONS,
    "uptime_target_kind": ["availability"],
    "safety_target_kind": ["pfd"],
}
# By key: its input's name, what it is called as a choice, and a line of help.
TARGETS = {
    "reliability": ("target_reliability", "A reliability", "At least this. Write 0.999 or 99.9%."),
    "failure_probability": (
        "target_failure",
        "A failure probability",
        "At most this. Write 0.001 or 1e-3.",
    ),
    "availability": ("target_availability", "An availability", "At least this. Write 99.999%."),
    "unavailability": ("target_unavailability", "An unavailability", "At most this. Write 1e-5."),
    "downtime_minutes_per_year": (
        "target_downtime",
        "Downtime a year",
        "At most this. Write 5, or 2 h.",
    ),
    "pfd": ("target_pfd", "A PFD", "At most this. Write 0.005 or 1 in 200."),
    "sil": (
        "target_sil",
        "A SIL",
        "SIL 2 needs a PFD under 0.01, which alone does not establish it.",
    ),
}
SILS = {"": "None yet"} | {str(n): f"SIL {n}" for n in range(1, 5)}
LIFE_CYCLE = {
    "years": (LONG_RUN, "A whole number."),
    "discount_rate": (LONG_RUN, "Such as 7%. Blank means 0."),
    "downtime_cost_per_hour": (["availability"], "Of the whole system."),
    "cost_per_trip": (["pfd"], "Of one spurious trip."),
}
DERIVED_HELP = {
    RUNNING_COST: "Yearly costs, with repairs or proof tests.",
    SPURIOUS_TRIPS: "0.1 is one in ten years.",
}


def goal_sections(document: Document, resources: list[str]) -> list[Section]:
    measure = measure_key(document)
    timed = document.get("mission_hours") is not None
    return [
        Section(
            "",
            [
                Input("name", "System name", ("name",), "text", required=True, wide=True),
                Input("description", "Description", ("description",), "prose"),
                Input(
                    "measure",
                    "What matters",
                    ("measure",),
                    "choice",
                    choices={key: words.label for key, words in MEASURES.items()},
                    initial=measure,
                    required=True,
                    wide=True,
                ),
                Input(
                    "mission_hours",
                    "Mission time (h)",
                    ("mission_hours",),
                    help="Needed when a proof test finds only some failures: the time to overhaul."
                    if measure == "pfd"
                    else "Needed when a part has an MTBF, a rate or a life. A year is 8760.",
                    when={} if timed else {"measure": [*MISSIONS, "pfd"]},
                    wide=True,
                ),
            ],
        ),
        Section("", [*_goal_inputs(document, resources), *_target_inputs(document)]),
        Section(
            "Resources and limits",
            [*_limit_inputs(resources), *_derived_limits(document, resources)],
            "Leave a limit blank for none. Changing a name renames the resource in every part; "
            "clearing it removes the resource from every part. A unit, such as kg or EUR, is "
            "only a label: changing it converts nothing.",
        ),
        Section(
            "Life cycle",
            list(_life_cycle_inputs(document.get("life_cycle") or {})),
            "Gives each design a life-cycle cost: to buy, to run and to be without. "
            "Leave it all blank for none.",
        ),
    ]


def resource_rows(resources: list[str]) -> dict[str, str | None]:
    """The key of each row of limits, and the resource that it stands for; None for a new one."""
    spare = {f"new{row}": None for row in range(MAX_RESOURCES - len(resources))}
    return {**{key_of(name): name for name in resources}, **spare}


def derived_names(resources: list[str]) -> list[str]:
    """Those that some measure works out. Under another, a name may be an ordinary resource's."""
    return [name for name in DERIVED_HELP if name not in resources]


def goal_from(built: Document, typed: dict[str, Any], old: Document) -> Document:
    """The `goal` and `measure` keys for a valid form, each only where it is needed."""
    measure = typed["measure"]
    changed, goal = measure != measure_key(old), dict(built.get("goal") or {})
    if typed["goal"] == LIFE_CYCLE_COST:
        if is_mission(measure):
            raise Refused("A life-cycle cost goes with uptime or a safety function.", "goal")
        goal = {"minimize": LIFE_CYCLE_COST} | goal
    elif typed["goal"] != "minimize" and old.get("goal") and not is_mission(measure):
        goal = {"maximize": GOAL_WORDS[measure].maximize}
    if "sil" in goal:
        goal["sil"] = int(goal["sil"])
    if measure == "availability" and typed["target_availability"]:
        # It was read as a reliability is, so that no nine is lost.
        names = {"reliability": "availability", "failure_probability": "unavailability"}
        goal = {names.get(key, key): value for key, value in goal.items()}
    keys: Document = {"goal": goal} if goal else {}
    implied = measure_key(keys | {"life_cycle": built.get("life_cycle")})
    stays = measure != "reliability" if changed else old.get("measure") is not None
    return keys | ({"measure": measure} if stays or implied != measure else {})


def _deriving(resource: str) -> list[str]:
    return [key for key, words in GOAL_WORDS.items() if resource in words.derived]


def _goal_inputs(document: Document, resources: list[str]) -> Iterator[Input]:
    measure, minimized = measure_key(document), (document.get("goal") or {}).get("minimize")
    if not minimized:
        goal = next(key for key, (_, measures) in GOALS.items() if measure in measures)
    else:
        goal = "minimize" if minimized != LIFE_CYCLE_COST or minimized in resources else minimized
    yield Input(
        "goal",
        "Goal",
        kind="choice",
        choices={key: label for key, (label, _) in GOALS.items()},
        choice_when={key: {"measure": measures} for key, (_, measures) in GOALS.items()},
        initial=goal,
        required=True,
        wide=True,
    )
    derived = derived_names(resources)
    yield Input(
        "minimize",
        "Resource to minimise",
        ("goal", "minimize"),
        "choice",
        choices={name: name for name in resources} | {name: name_of(name) for name in derived},
        choice_when={name: {"measure": _deriving(name)} for name in derived},
        when={"goal": ["minimize"]},
        initial=resources[0],
        required=True,
    )


def _target_inputs(document: Document) -> Iterator[Input]:
    goal, measure = document.get("goal") or {}, measure_key(document)
    for chooser, measures in TARGET_CHOOSERS.items():
        keys = GOAL_WORDS[measures[0]].targets
        values = goal if measure in measures else _carried_over(goal, keys)
        yield Input(
            chooser,
            "Target given as",
            kind="choice",
            choices={key: TARGETS[key][1] for key in keys},
            when={"goal": MINIMIZING, "measure": measures},
            initial=next((key for key in keys if values.get(key) is not None), keys[0]),
        )
        for key in keys:
            name, _, help_text = TARGETS[key]
            path = ("goal", key)
            entry = Input(name, field_label(path), path, help=help_text, when={chooser: [key]})
            if key == "sil":
                entry = replace(entry, kind="choice", choices=SILS)
            elif key in ("reliability", "availability"):
                entry = replace(entry, kind="reliability")
            yield replace(entry, initial=values.get(key))


def _carried_over(goal: Document, keys: tuple[str, ...]) -> Document:
    """The goal's target in another measure's words, for its author to confirm."""
    works = goal.get("reliability") or goal.get("availability")
    if works and keys[0] != "pfd":
        return {keys[0]: works}
    if (allowed := target_of(goal)) is None:
        return {}
    key = next(words.failure_target for words in GOAL_WORDS.values() if words.targets == keys)
    minutes = goal.get("downtime_minutes_per_year")
    return {
        key: float(f"{minutes / MINUTES_PER_YEAR:.3g}") if minutes else float(f"{allowed:.12g}")
    }


def _limit_inputs(resources: list[str]) -> Iterator[Input]:
    # Each blank row appears once the one before it has a name.
    when: When = {}
    for key, resource in resource_rows(resources).items():
        name = f"resource_{key}"
        if resource is None:
            yield Input(name, "Another resource", kind="text", when=when, starts_row=True)
            when = {name: [ANY]}
            yield Input(f"limit_{key}", "Its limit", when=when, required=True)
            yield Input(f"unit_{key}", "Its unit", kind="text", when=when)
        else:
            yield Input(name, "Resource", kind="text", initial=resource, starts_row=True)
            yield Input(f"limit_{key}", f"Limit on {resource}", ("limits", resource))
            yield Input(f"unit_{key}", f"Unit of {resource}", ("resource_units", resource), "text")


def _derived_limits(document: Document, resources: list[str]) -> Iterator[Input]:
    limits, units = document.get("limits") or {}, document.get("resource_units") or {}
    for name in derived_names(resources):
        yield Input(
            f"limit_{key_of(name)}",
            f"Limit on {heading_of(name, units)}",
            ("limits", name),
            help=DERIVED_HELP[name],
            when={} if name in limits else {"measure": _deriving(name)},
            wide=True,
        )


def _life_cycle_inputs(life_cycle: Document) -> Iterator[Input]:
    for key, (measures, help_text) in LIFE_CYCLE.items():
        path = ("life_cycle", key)
        when: When = {} if life_cycle.get(key) is not None else {"measure": measures}
        yield Input(key, field_label(path), path, help=help_text, when=when)
