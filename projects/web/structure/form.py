"""The one form of the Structure page. The button that is pressed says which fields count."""

from collections.abc import Iterator
from typing import Any

from django import forms

from projects.services.common.errors import Refused
from projects.services.common.text import storable
from projects.services.systems import patterns
from projects.services.systems.patterns import PATTERNS, Pattern, Place
from projects.services.systems.structuring import Plan
from projects.web.shortcuts import whole_number
from solvers.base.size_limits import MAX_NAME_LENGTH

JOINTS = [("series", "In series with each"), ("parallel", "In parallel with each")]
# The fields that each button reads.
FIELDS = {
    "at_least": ["needed"],
    "name": ["name"],
    "share": ["shared", "joint"],
    "link": ["source", "target", "through", "one_way"],
} | {
    key: [patterns.field_of(key, at) for at in range(len(pattern.places))]
    for key, pattern in PATTERNS.items()
}


def _text(label: str, **attributes: str) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "off"} | attributes)
    return forms.CharField(label=label, max_length=MAX_NAME_LENGTH, widget=widget)


class StructureForm(forms.Form):
    needed = _text("How many, k", inputmode="numeric", placeholder="2")
    name = _text("Group name")
    shared = forms.ChoiceField(label="Subsystem to use again")
    joint = forms.ChoiceField(label="Beside the ticked blocks", choices=JOINTS)
    source = _text("From node", list="nodes")
    target = _text("To node", list="nodes")
    through = forms.ChoiceField(label="Through")
    one_way = forms.BooleanField(label="One way only")

    def __init__(self, data: Any, names: list[str]) -> None:
        """`names` are the subsystems on offer."""
        super().__init__(data, use_required_attribute=False)
        self.action = self.data.get("action", "")
        existing = [(patterns.EXISTING + name, name) for name in names]
        free = [(patterns.NEW, "A new subsystem"), (patterns.NOTHING, "Nothing: it never fails")]
        self.fields["shared"].choices = [("", "Choose one"), *existing]  # type: ignore[attr-defined]
        self.fields["through"].choices = [free[0], *existing, free[1]]  # type: ignore[attr-defined]
        for key, pattern in PATTERNS.items():
            for name, place in zip(FIELDS[key], pattern.places, strict=True):
                choices = [*_choices(pattern, place), *existing]
                self.fields[name] = forms.ChoiceField(label=place.label, choices=choices)
        needed = set(FIELDS.get(self.action, ())) - {"needed", "name", "one_way"}
        for name, field in self.fields.items():
            field.required = name in needed

    def clean(self) -> None:
        for name in self.fields.keys() - FIELDS.get(self.action, ()):
            self.errors.pop(name, None)

    def starts(self) -> Iterator[tuple[str, Pattern, list[forms.BoundField]]]:
        for key, pattern in PATTERNS.items():
            yield key, pattern, [self[name] for name in FIELDS[key]]

    def apply(self, plan: Plan) -> str:
        """Says what was done. Raises Refused."""
        given: dict[str, Any] = {
            name: storable(value) if isinstance(value, str) else value
            for name, value in self.cleaned_data.items()
        }
        match self.action:
            case "series" | "parallel" as kind:
                return plan.group(kind)
            case "at_least":
                if not (needed := whole_number(given["needed"] or "2")):
                    raise Refused("Give a whole number, 1 or more.", "needed")
                return plan.group("at_least", needed)
            case "name":
                return plan.name(given["name"])
            case "share":
                return plan.share(given["shared"].removeprefix(patterns.EXISTING), given["joint"])
            case "link":
                through = _through(plan, given["through"])
                return plan.add_link(given["source"], given["target"], through, given["one_way"])
            case "ungroup" | "mirror" | "take_out" | "make_network" | "back_to_series":
                return str(getattr(plan, self.action)())
            case key if key in PATTERNS:
                return patterns.start_from(plan, key, given)
        raise Refused("Press one of the buttons.")


def _choices(pattern: Pattern, place: Place) -> Iterator[tuple[str, str]]:
    if place.mirrors is not None:
        yield patterns.TWIN, f"A twin of {pattern.places[place.mirrors].label}"
    yield patterns.NEW, "A new subsystem"
    if place.may_be_empty:
        yield patterns.NOTHING, "None"


def _through(plan: Plan, choice: str) -> str:
    if choice == patterns.NEW:
        return plan.add_subsystem("Tie")
    return "" if choice == patterns.NOTHING else choice.removeprefix(patterns.EXISTING)
