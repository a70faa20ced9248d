"""The three things that can be edited: the goal, a subsystem and a part."""

import re
from abc import ABC, abstractmethod
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.urls import reverse

from projects.services.common.errors import Refused
from projects.services.documents.block_tree import names_of
from projects.services.documents.drafts import (
    Document,
    items_of,
    name_of,
    spelled_like,
    without,
)
from projects.services.documents.measures import first_settings, stated_resources
from projects.services.documents.references import (
    OWN_KEYS,
    built_like,
    is_twin,
    kept_sound,
    leader_of,
)
from projects.services.systems.editing import Spot, rename_resources
from solvers import ProblemError
from solvers.documents.goals import measure_key
from solvers.documents.problem import DEFAULT_SCHEME
from solvers.formats.settings import match_resource
from solvers.formats.sheets.component_text import read_components
from solvers.vocabulary import SCHEMES

from .goal_inputs import derived_names, goal_from, goal_sections, resource_rows
from .inputs import DocumentForm, Input, Path, Section
from .part_inputs import NEW_COMPONENT, PART, part_sections
from .subsystem_inputs import subsystem_sections, twin_sections

FIRST_RESOURCE = "cost"


class Edited(NamedTuple):
    document: Document
    spot: Spot
    note: str


@dataclass
class Edit(ABC):
    """An edit of `document` at `spot`. A position of None asks for a new item."""

    document: Document
    spot: Spot

    @property
    def resources(self) -> list[str]:
        return stated_resources(self.document) or [FIRST_RESOURCE]

    @property
    def measure(self) -> str:
        return measure_key(self.document)

    @property
    def units(self) -> dict[str, str]:
        return self.document.get("resource_units") or {}

    @property
    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def url(self, system_id: int) -> str: ...

    @abstractmethod
    def form(self, data: Any = None) -> DocumentForm: ...

    @abstractmethod
    def apply(self, form: DocumentForm) -> Edited:
        """The document with a valid form's values. Raises Refused."""

    @abstractmethod
    def input_for(self, path: Path, form: DocumentForm, outcome: Edited) -> str | None:
        """The input that a fault of the outcome's document belongs to, if any does."""

    def _with_subsystems(self, subsystems: list[Document]) -> Document:
        return self.document | {"subsystems": subsystems}

    def _part_from(self, form: DocumentForm) -> Document:
        part: Document = form.build().get(PART, {})
        if form.cleaned_data.get("model") == "components":
            added = [part.pop(NEW_COMPONENT)] if NEW_COMPONENT in part else []
            part["components"] = self._components_from(part.get("components", ""), form) + added
        if name := form.cleaned_data.get("new_resource"):
            resource = match_resource(name, self.resources)
            if resource in part.get("uses", {}):
                raise Refused("This resource has an amount already.", "new_resource")
            part.setdefault("uses", {})[resource] = form.cleaned_data["new_use"]
        return part

    def _components_from(self, text: str, form: DocumentForm) -> list[Document]:
        if len(text.strip().splitlines()) < 2 and not re.search(r"\d", text):
            return []
        before = self.spot.find(self.document) if self.spot.part is not None else None
        if before and before.get("components") and text == form.initial["components"]:
            return items_of(before, "components")
        try:
            return read_components(text, self.resources, self.units)
        except ProblemError as error:
            raise Refused(
                " ".join(f"{fault}".rstrip(".") + "." for fault in error.faults[:5]), "components"
            ) from None

    def _part_input(self, path: Path, form: DocumentForm) -> str | None:
        if path[:1] == ("components",):
            return "components"
        found = form.input_at((PART, *path)) if path else "model"
        return found or ("new_use" if path[0] == "uses" and "new_use" in form.fields else None)


class GoalEdit(Edit):
    title = "Goal and limits"

    def url(self, system_id: int) -> str:
        return reverse("edit_goal", args=[system_id])

    def form(self, data: Any = None) -> DocumentForm:
        sections = goal_sections(self.document, self.resources)
        if data is not None and "measure" not in data:  # From a page loaded before it was asked
            data = data.copy()
            data["measure"] = self.measure
        return DocumentForm(sections, self.document, data, self.units)

    def apply(self, form: DocumentForm) -> Edited:
        head, renamed, limits = form.build(), {}, {}
        units = {}
        taken: set[str] = set()
        for key, resource in resource_rows(self.resources).items():
            name, limit = (form.cleaned_data[f"{part}_{key}"] for part in ("resource", "limit"))
            if name in taken:
                raise Refused("Another resource has this name.", f"resource_{key}")
            if resource:
                renamed[resource] = name or None
            if name:
                taken.add(name)
            if name and limit != "":
                limits[name] = limit
            if name and (unit := form.cleaned_data[f"unit_{key}"]):
                units[name] = unit
        for name in derived_names(self.resources):
            if name in head.get("limits", {}):
                limits[name] = head["limits"][name]
            if name in self.units:
                units[name] = self.units[name]
        head = without(head, "goal", "measure") | goal_from(head, form.cleaned_data, self.document)
        if "minimize" in (goal := head.get("goal", {})):
            goal["minimize"] = renamed.get(goal["minimize"], goal["minimize"])
            if goal["minimize"] is None:
                raise Refused("Choose a resource that is not being removed.", "minimize")
        subsystems = deepcopy(items_of(self.document, "subsystems"))
        rename_resources(subsystems, renamed)
        if "structure" in self.document:
            head["structure"] = self.document["structure"]
        document = spelled_like(
            self.document,
            head | {"limits": limits, "resource_units": units, "subsystems": subsystems},
        )
        return Edited(document, Spot(), "Edited the goal and limits")

    def input_for(self, path: Path, form: DocumentForm, outcome: Edited) -> str | None:
        if len(path) == 2 and path[0] in ("limits", "resource_units"):
            rows = resource_rows(self.resources)
            for key in rows:
                if form.cleaned_data.get(f"resource_{key}") == path[1]:
                    return f"limit_{key}" if path[0] == "limits" else f"unit_{key}"
        return form.input_at(path)


class SubsystemEdit(Edit):
    @property
    def item(self) -> Document:
        return {} if self.spot.subsystem is None else self.spot.find(self.document) or {}

    @property
    def title(self) -> str:
        return "New subsystem" if self.spot.subsystem is None else name_of(self.item)

    def url(self, system_id: int) -> str:
        if self.spot.subsystem is None:
            return reverse("add_subsystem", args=[system_id])
        return reverse("edit_subsystem", args=[system_id, self.spot.subsystem])

    def form(self, data: Any = None) -> DocumentForm:
        schemes = {scheme.get("type"): scheme for scheme in items_of(self.item, "schemes")}
        others = [name for name in names_of(self.document) if name != self.item.get("name")]
        shown = self.item | {"schemes": schemes}
        if self.spot.subsystem is None:
            shown |= first_settings({}, self.measure)
        if is_twin(self.item):
            sections = twin_sections(others)
        else:
            offered = [*map(str, schemes)] or [DEFAULT_SCHEME]
            sections = subsystem_sections(
                offered, self.resources, self.units, others, item=shown, measure=self.measure
            )
        if self.spot.subsystem is None:
            sections[1:1] = part_sections(
                {}, self.resources, first=True, units=self.units, measure=self.measure
            )
        else:
            help_text = "Its place in the table. The order does not change the answer."
            position = Input(
                "position", "Position", help=help_text, initial=self.spot.subsystem + 1
            )
            sections.append(Section("", [position]))
        return DocumentForm(sections, shown, data, self.units)

    def apply(self, form: DocumentForm) -> Edited:
        item, subsystems = self._item_from(form), list(items_of(self.document, "subsystems"))
        if self.spot.subsystem is None:
            index, verb = len(subsystems), "Added"
        else:
            position = form.cleaned_data["position"]
            position = self.spot.subsystem + 1 if position == "" else position
            if not isinstance(position, int) or not 1 <= position <= len(subsystems):
                raise Refused(f"Give a whole number from 1 to {len(subsystems)}.", "position")
            del subsystems[self.spot.subsystem]
            index, verb = position - 1, "Edited"
        subsystems.insert(index, item)
        renamed = {self.item["name"]: item["name"]} if "name" in self.item else {}
        document = kept_sound(self.document, self._with_subsystems(subsystems), renamed)
        return Edited(document, Spot(index), f"{verb} {item['name']}")

    def _item_from(self, form: DocumentForm) -> Document:
        built = form.build()
        if is_twin(built):
            return {key: built[key] for key in (*OWN_KEYS, "same_as") if key in built}
        if is_twin(self.item):
            return built_like(built, leader_of(self.document, self.item["same_as"]))
        item = without(built, PART) | {"schemes": self._schemes(form, built.get("schemes", {}))}
        if self.spot.subsystem is None:
            item["parts"] = [{"name": item["name"]} | self._part_from(form)]
        else:
            item["parts"] = items_of(self.item, "parts")
        return spelled_like(self.item, item)

    def _schemes(self, form: DocumentForm, settings: Document) -> list[Document]:
        earlier = [scheme.get("type") for scheme in items_of(self.item, "schemes")]
        order = dict.fromkeys([*earlier, *SCHEMES])
        ticked = [str(kind) for kind in order if form.cleaned_data.get(f"scheme_{kind}")]
        if not ticked:
            raise Refused("Tick at least one scheme.", "scheme_active")
        return [{"type": kind, **settings.get(kind, {})} for kind in ticked]

    def input_for(self, path: Path, form: DocumentForm, outcome: Edited) -> str | None:
        if path[:1] == ("subsystems",) and path[2:] == ("name",):
            return "name"  # Of two with one name, the engine blames the later.
        if path[:2] != ("subsystems", outcome.spot.subsystem):
            return None
        match path[2:]:
            case ("schemes", int(index), *rest):
                kind = outcome.document["subsystems"][path[1]]["schemes"][index]["type"]
                return form.input_at(("schemes", kind, *rest)) or f"scheme_{kind}"
            case ("parts", 0, *rest) if self.spot.subsystem is None:
                return self._part_input(tuple(rest), form)
        return form.input_at(path[2:])


class PartEdit(Edit):
    @property
    def owner(self) -> Document:
        return Spot(self.spot.subsystem).find(self.document) or {}

    @property
    def item(self) -> Document:
        return {} if self.spot.part is None else self.spot.find(self.document) or {}

    @property
    def title(self) -> str:
        part = "New part" if self.spot.part is None else name_of(self.item)
        return f"{name_of(self.owner)} › {part}"

    def url(self, system_id: int) -> str:
        if self.spot.part is None:
            return reverse("add_part", args=[system_id, self.spot.subsystem])
        return reverse("edit_part", args=[system_id, self.spot.subsystem, self.spot.part])

    def form(self, data: Any = None) -> DocumentForm:
        sections = part_sections(self.item, self.resources, units=self.units, measure=self.measure)
        return DocumentForm(sections, {PART: self.item}, data, self.units)

    def _part_from(self, form: DocumentForm) -> Document:
        part = super()._part_from(form)
        if self.item.get("spare_uses") == {} and "lead_time_hours" in part:
            part.setdefault("spare_uses", {})  # Free spares, which blank fields cannot say
        return part

    def apply(self, form: DocumentForm) -> Edited:
        assert self.spot.subsystem is not None
        part, parts = self._part_from(form), list(items_of(self.owner, "parts"))
        if part["name"] != self.item.get("name") and part.get("library") == self.item.get(
            "library"
        ):
            part.pop("library", None)  # It is another part now, which an update must not overwrite.
        index = len(parts) if self.spot.part is None else self.spot.part
        parts[index : index + 1] = [spelled_like(self.item, part)]
        subsystems = list(self.document["subsystems"])
        subsystems[self.spot.subsystem] = self.owner | {"parts": parts}
        verb = "Added" if self.spot.part is None else "Edited"
        note = f"{verb} {name_of(self.owner)} › {part['name']}"
        return Edited(self._with_subsystems(subsystems), Spot(self.spot.subsystem, index), note)

    def input_for(self, path: Path, form: DocumentForm, outcome: Edited) -> str | None:
        if path[:3] != ("subsystems", self.spot.subsystem, "parts") or len(path) < 4:
            return None
        if path[3] == outcome.spot.part or path[4:] == ("name",):
            return self._part_input(path[4:], form)
        return None


# Its released name.
Outcome = Edited
