"""Every key of a subsystem and of its schemes."""

from collections.abc import Iterator, Sequence
from typing import Literal

from projects.services.documents.labels import CHOICES, field_label
from solvers.vocabulary import SCHEME_KEYS, SCHEMES, with_unit

from .inputs import TICKED, Input, Section, When, key_of

HELP = {
    "required": "The k of k-out-of-n. Blank means 1.",
    "min_units": "Blank means those required.",
    "max_units": "Blank leaves it to the limits or the target.",
    "repeat": "That many such subsystems, each allocated on its own. Blank means 1.",
    "common_cause": "Share of failures that take all units at once. Blank means 0.",
    "switch_reliability": "Blank means a perfect switch.",
    "dormancy": "A spare's failure rate over a running unit's: above 0, up to 1.",
    "voter_factor": "A voter fails this many times less often than a unit. Blank means never.",
    "voter_factor_5": "Blank means half the voter factor.",
}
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
) -> list[Section]:
    """`others` names the rest of the system's subsystems."""
    twin_help = "Makes it a twin: that subsystem’s parts and settings replace all of its own."
    in_structure = [OPTIONAL, _same_as(others, twin_help)] if others else [OPTIONAL]
    mixing = Input(
        "mixing",
        "Different parts may work side by side",
        ("mixing",),
        "flag",
        "For the active scheme only.",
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
    return [
        Section("", [NAME, *map(_number, ("required", "min_units", "max_units"))]),
        Section(
            "Schemes",
            [
                entry
                for kind in SCHEMES
                for entry in _scheme(kind, kind in schemes, resources, units)
            ],
            "Tick every scheme that could be built. The solver picks one.",
        ),
        Section(
            "Copies, common cause, mixing, discounts and notes",
            [
                _number("repeat"),
                _number("common_cause"),
                mixing,
                *factors,
                *in_structure,
                DESCRIPTION,
            ],
            folded=True,
        ),
    ]


def _number(key: str) -> Input:
    return Input(key, field_label([key]), (key,), help=HELP[key])


def _scheme(
    kind: str, offered: bool, resources: list[str], units: dict[str, str] | None
) -> Iterator[Input]:
    label, help_text = SCHEMES[kind]
    switch, path = f"scheme_{kind}", ("schemes", kind)
    when: When = {switch: TICKED}
    yield Input(switch, label, kind="flag", help=help_text, initial=offered, wide=True)
    for key in SCHEME_KEYS[kind]:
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
