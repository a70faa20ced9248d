"""A form that is described by a list of inputs, each tied to a place in a document."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from django import forms
from django.http import QueryDict

from projects.services.documents.drafts import Document
from projects.web.numbers import Reader, for_editing, reading_of
from solvers.base.decimals import plain_number
from solvers.formats.settings import as_reliability

from .figures import for_typing, list_entries, read_figure, read_limit, read_votes

Path = tuple[str | int, ...]
# By input name, the values for which something applies. ANY stands for all but a blank.
When = dict[str, Sequence[str]]
ANY = "*"
TICKED = ("on",)


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    path: Path = ()  # Empty for an input that only steers others.
    kind: Literal[
        "number",
        "reliability",
        "numbers",
        "times",
        "votes",
        "text",
        "prose",
        "flag",
        "choice",
        "table",
    ] = "number"
    help: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    when: When = field(default_factory=dict)
    initial: Any = None  # Used when the document has no value at `path`.
    placeholder: str = ""
    required: bool = False
    wide: bool = False
    starts_row: bool = False
    choice_when: dict[str, When] = field(default_factory=dict)  # For choices not always offered

    @property
    def condition(self) -> str:
        return json.dumps(self.when) if self.when else ""


@dataclass(frozen=True)
class Section:
    title: str
    inputs: list[Input]
    help: str = ""
    folded: bool = False  # Closed at first, unless something in it is set.


def key_of(resource: str) -> str:
    """Part of an input's name that stays the same when other resources come and go."""
    return hashlib.sha256(resource.encode(errors="replace")).hexdigest()[:8]


class DocumentForm(forms.Form):
    """Reads numbers as typed. Whether they make a sound problem is for the engine to say."""

    def __init__(
        self,
        sections: list[Section],
        source: Document,
        data: Any = None,
        units: dict[str, str] | None = None,
    ) -> None:
        self.reader = Reader(units)
        # How each entry was read, where that is not plain to see.
        self.readings: list[str] = []
        self.sections = sections
        self.inputs = [entry for section in sections for entry in section.inputs]
        initial = {entry.name: _shown(entry, source) for entry in self.inputs}
        super().__init__(data, initial=initial, use_required_attribute=False)
        self.fields.update({entry.name: _field(entry) for entry in self.inputs})

    def applying(self) -> Iterator[Input]:
        """The inputs that the chosen scheme and failure model need; editor.js hides the others."""
        values: dict[str, str] = {}
        for entry in self.inputs:
            if all(_holds(values.get(name, ""), wanted) for name, wanted in entry.when.items()):
                value = self[entry.name].value()
                values[entry.name] = "on" if value is True else str(value or "").strip()
                yield entry

    def clean(self) -> None:
        applying = {entry.name: entry for entry in self.applying()}
        for name in self.fields.keys() - applying.keys():
            self.errors.pop(name, None)
            self.cleaned_data[name] = None
        for entry in applying.values():
            if text := self.cleaned_data.get(entry.name):
                try:
                    self.cleaned_data[entry.name] = self._parsed(entry, text)
                except ValueError as error:
                    self.add_error(entry.name, str(error))

    def _parsed(self, entry: Input, text: Any) -> Any:
        match entry.kind:
            case "number":
                return plain_number(self._number(entry, text))
            case "reliability":
                return self._number(entry, text)
            case "numbers":
                words = [word.rstrip(",") for word in re.split(r"[;\s]+", text)]
                return [plain_number(self._number(entry, word)) for word in words if word]
            case "times":
                return [plain_number(self._number(entry, word)) for word in list_entries(text)]
            case "votes":
                return read_votes(text)
            case "prose" | "table":
                return text.replace("\r\n", "\n")
        return text

    def _number(self, entry: Input, text: str) -> Decimal:
        *_, holder, key = map(str, ("", "", *entry.path))
        resource = key if holder in ("uses", "spare_uses") else self._new_resource(entry.name)
        if holder == "limits":
            value, unit = read_limit(self.reader, key, text)
        elif resource:
            value, unit = self.reader.amount(text, resource), self.reader.units.get(resource, "")
        else:
            value, unit = read_figure(self.reader, key, text)
        self.readings += filter(None, [reading_of(text, value, unit)])
        return value

    def _new_resource(self, name: str) -> str:
        """For an amount of a resource that is named in the field before it."""
        named_in = "new_resource" if name == "new_use" else name.replace("limit_", "resource_")
        return str(self.cleaned_data.get(named_in) or "") if named_in != name else ""

    def build(self) -> Document:
        """What was filled in, each value at its path."""
        built: Document = {}
        for entry in self.inputs:
            value = self.cleaned_data[entry.name]
            if entry.path and value is not None and value is not False and value != "":
                node: Any = built
                for step in entry.path[:-1]:
                    node = node.setdefault(step, {})
                is_reliability = isinstance(value, Decimal)
                node.update(as_reliability(value) if is_reliability else {entry.path[-1]: value})
        return built

    def input_at(self, path: Path) -> str | None:
        """The name of the input by which a fault at this path belongs."""
        if path and isinstance(path[-1], int):  # One entry of a list of numbers.
            path = path[:-1]
        inside = (e for e in self.applying() if path and e.path[: len(path)] == path)
        return next((entry.name for entry in inside), None)

    def typed_over(self, fresh: "DocumentForm", *, everything: bool) -> QueryDict:
        """Data for `fresh`: what was changed in this form, and its own values for the rest."""
        data = QueryDict(mutable=True)
        for name in fresh.fields:
            typed = name in self.fields and (everything or self._differs(name))
            if value := self[name].value() if typed else fresh.initial[name]:
                data[name] = "on" if value is True else value
        return data

    def lost_in(self, merged: "DocumentForm") -> list[forms.BoundField]:
        """What was typed here that `merged` has no place for, as after a resource was renamed."""
        places = {entry.name for entry in merged.applying()}
        typed = (entry.name for entry in self.applying() if self._differs(entry.name))
        return [self[name] for name in typed if name not in places and self[name].value()]

    def _differs(self, name: str) -> bool:
        return str(self[name].value() or "").split() != str(self.initial[name] or "").split()

    def layout(self) -> Iterator[tuple[Section, bool, list[tuple[Input, forms.BoundField]]]]:
        """Each section, whether it is open, and its fields."""
        for section in self.sections:
            fields = [(entry, self[entry.name]) for entry in section.inputs]
            in_use = any(bound.errors or bound.value() for _, bound in fields)
            yield section, in_use or not section.folded, fields


def _holds(value: str, wanted: Sequence[str]) -> bool:
    return value in wanted or (ANY in wanted and value != "")


def _shown(entry: Input, source: Document) -> str | bool:
    value: Any = source if entry.path else None
    for step in entry.path:
        value = value.get(step) if isinstance(value, dict) else None
    if value is None or isinstance(value, dict) or entry.kind == "table":
        value = entry.initial
    if entry.kind == "flag":
        return bool(value)
    if entry.kind == "numbers" and value:
        return " ".join(map(for_editing, value))
    if entry.kind == "choice" and entry.required and value not in entry.choices:
        value = entry.initial
    return "" if value is None else for_typing(str(entry.path[-1]) if entry.path else "", value)


def _field(entry: Input) -> forms.Field:
    common: dict[str, Any] = {
        "label": entry.label,
        "help_text": entry.help,
        "required": entry.required,
    }
    if entry.kind == "flag":
        return forms.BooleanField(**common)
    if entry.kind == "choice":
        conditions = {"data-choices-when": json.dumps(entry.choice_when)}
        widget = forms.Select(conditions if entry.choice_when else None)
        return forms.ChoiceField(choices=list(entry.choices.items()), widget=widget, **common)
    if entry.kind == "prose":
        return forms.CharField(widget=forms.Textarea({"rows": 2}), **common)
    if entry.kind == "table":
        plain = {"rows": 8, "wrap": "off", "spellcheck": "false"}
        return forms.CharField(widget=forms.Textarea(plain), strip=False, **common)
    attributes = {"autocomplete": "off", "placeholder": entry.placeholder or False}
    return forms.CharField(widget=forms.TextInput(attributes), **common)
