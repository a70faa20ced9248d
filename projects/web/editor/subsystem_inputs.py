"""Every key of a subsystem and of its schemes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from projects.services.documents.drafts import Document
from projects.services.documents.labels import CHOICES, field_label
from projects.services.documents.measures import COUNT_KEYS, is_offered
from solvers.documents.problem import DEFAULT_SCHEME, SWITCHOVER_KEYS
from solvers.schemes import KINDS
from solvers.vocabulary import SCHEME_KEYS, SCHEMES, with_unit

from .inputs import TICKED, Input, Section, When, key_of

HELP = {
    "required": "The k of k-out-of-n. Blank means 1.",
    "min_units": "Blank means those required.",
    "max_units": "Blank leaves it to the limits or the target.",
    "repeat": "Each is allocated on its own. Blank means 1. In a spreadsheet: Repeat.",
    "common_cause": "Share of failures that take all units at once. Blank means 0.",
    "switch_reliability": "Blank means a perfect switch.",
    "dormancy": "A spare's failure rate over a running unit's: above 0, up to 1.",
    "voter_factor": "A voter fails this many times less often than a unit. Blank means never.",
    "voter_factor_5": "Blank means half the voter factor.",
    "failover_seconds": "The outage when a switchover works. Blank means none.",
    "recovery_hours": "The outage when it does not. Blank means the MTTR.",
    "repair_crews": "How many units can be in repair at once. Blank means all.",
    "max_shelf_spares": "For parts with a lead time. Blank means 10.",
    "voting": "The groups to choose from, such as 1oo2; 2oo3.",
    "test_intervals_hours": "The proof-test intervals to choose from, such as 1 year; 2 years.",
    "common_cause_detected": "The same for detected failures. Blank means half of β.",
}
MAX_UNITS_NEEDED = "The solver tries every count up to this."
NAME = Input("name", "Subsystem name", ("name",), "text", required=True, wide=True)
DESCRIPTION = Input("description", "Description", ("description",), "prose")
OPTIONAL = Input(
    "optional",
    "The solver may leave it out",
    ("optional",),
    "flag",
    "It then uses nothing and counts as failed, so it needs another path in the structure.",
    wide=True,
)
# With more subsystems than this, the one to be built like is typed and not chosen.
MOST_CHOICES = 500


def twin_sections(others: Sequence[str]) -> list[Section]:
    help_text = "It has hardware of its own. With none, it gets a copy of those parts and settings."
    return [Section("", [NAME, _same_as(others, help_text), DESCRIPTION])]


def _same_as(others: Sequence[str], help_text: str) -> Input:
    kind: Literal["choice", "text"] = "choice" if len(others) <= MOST_CHOICES else "text"
    choices = {"": "None"} | {name: name for name in others}
    label = field_label(["same_as"])
    return Input("same_as", label, ("same_as",), kind, help_text, choices, wide=True)


def subsystem_sections(
    schemes: list[str],
    resources: list[str],
    units: dict[str, str] | None = None,
    others: Sequence[str] = (),
    *,
    item: Document | None = None,
    measure: str = "reliability",
) -> list[Section]:
    """`others` names the rest of the system's subsystems. `item` has its schemes by type."""
    item, safety = item or {}, measure == "pfd"
    twin_help = "Makes it a twin: that subsystem’s parts and settings replace all of its own."
    in_structure = [OPTIONAL, _same_as(others, twin_help)] if others else [OPTIONAL]
    mixing = Input(
        "mixing",
        field_label(["mixing"]),
        ("mixing",),
        "flag",
        "They may work side by side, in the active scheme only. In a spreadsheet: Mixing.",
        when={"scheme_active": TICKED},
        wide=True,
    )
    factors = [
        Input(
            f"factors_{key_of(resource)}",
            f"Unit factors of {resource}",
            ("unit_factors", resource),
            "numbers",
            "For bulk discounts: “1 1.9 2.7” charges three units as 2.7, and allows no more.",
            wide=True,
        )
        for resource in resources
    ]
    causes = [
        _number(k)
        for k in ("common_cause", "common_cause_detected")
        if is_offered(k, item, measure)
    ]
    kinds = [kind for kind in SCHEMES if kind in schemes or takes_scheme(measure, kind)]
    return [
        Section("", [NAME, *_count_inputs(item, measure), *causes * safety]),
        Section(
            "Schemes",
            [
                entry
                for kind in kinds
                for entry in _scheme(
                    kind, kind in schemes, _scheme_keys(kind, item, measure), resources, units
                )
            ],
            "Tick every scheme that could be built. The solver picks one.",
        ),
        Section(
            f"Copies, {'' if safety else 'common cause, mixing, '}discounts and notes",
            [
                _number("repeat"),
                *causes * (not safety),
                *[mixing] * bool(item.get("mixing") or not safety),
                *factors,
                *in_structure,
                DESCRIPTION,
            ],
            folded=True,
        ),
    ]


def _number(key: str) -> Input:
    return Input(key, field_label([key]), (key,), help=HELP[key])


def _count_inputs(item: Document, measure: str) -> Iterator[Input]:
    replaced: When = {}
    if is_offered("voting", item, measure):
        yield replace(_number("voting"), kind="votes")
        if not (item.get("voting") and any(item.get(key) for key in COUNT_KEYS)):
            replaced = {"voting": [""]}
    if is_offered("test_intervals_hours", item, measure):
        yield replace(_number("test_intervals_hours"), kind="times")
    for key in COUNT_KEYS:
        needed = key == "max_units" and measure != "reliability"
        yield replace(_number(key), when=replaced, help=MAX_UNITS_NEEDED if needed else HELP[key])
    for key in ("repair_crews", "max_shelf_spares"):
        if is_offered(key, item, measure):
            yield _number(key)


def takes_scheme(measure: str, kind: str) -> bool:
    if measure == "pfd":
        return kind == DEFAULT_SCHEME
    return measure != "availability" or KINDS[kind].recovers


def _scheme_keys(kind: str, item: Document, measure: str) -> list[str]:
    held = item.get("schemes", {}).get(kind, {})
    keys = [key for key in SCHEME_KEYS[kind] if key != "switch_mode" or measure != "availability"]
    if measure != "reliability" and KINDS[kind].joint != "voter":
        keys += [key for key in SWITCHOVER_KEYS if is_offered(key, {}, measure)]
    keys += [key for key in held if key not in ("type", "uses") and held[key] is not None]
    return list(dict.fromkeys(keys))


def _scheme(
    kind: str, offered: bool, keys: list[str], resources: list[str], units: dict[str, str] | None
) -> Iterator[Input]:
    label, help_text = SCHEMES[kind]
    switch, path = f"scheme_{kind}", ("schemes", kind)
    when: When = {switch: TICKED}
    yield Input(switch, label, kind="flag", help=help_text, initial=offered, wide=True)
    for key in keys:
        name, label = f"{kind}_{key}", field_label([key])
        if key in CHOICES:
            help_text = "One switch each, or shared."
            default = next(iter(CHOICES[key]))
            yield Input(name, label, (*path, key), "choice", help_text, CHOICES[key], when, default)
        else:
            yield Input(name, label, (*path, key), help=HELP[key], when=when)
    for resource in resources:
        yield Input(
            f"{kind}_use_{key_of(resource)}",
            f"Overhead in {with_unit(resource, units)}",
            (*path, "uses", resource),
            help="Once, if there are spares.",
            when=when,
        )
