"""An entry's form: the editor's own for a part, with the supplier, the source and the units."""

from dataclasses import replace
from typing import Any

import solvers
from projects.models import LibraryEntry, Project
from projects.services.documents.drafts import Document, spelled_like, without
from projects.services.documents.measures import ANY_MEASURE
from projects.services.library.entries import resources_of_part
from projects.services.systems.editing import Spot
from projects.services.systems.fault_labels import plain_message
from projects.web.editor.edits import FIRST_RESOURCE, PartEdit
from projects.web.editor.inputs import DocumentForm, Input, Section, key_of
from projects.web.editor.part_inputs import PART, part_sections
from solvers.vocabulary import DERIVED_NAMES

RESOURCES_OFFERED = 8


class EntryEdit(PartEdit):
    def __init__(self, project: Project, entry: LibraryEntry | None) -> None:
        self.entry = entry or LibraryEntry(part={})
        # The project's own resources are offered, in the units that its systems agree on.
        labels: dict[str, set[str]] = {}
        for used, head in project.systems.values_list("revision__resources", "revision__head"):
            for name in (name for name in used if name not in DERIVED_NAMES):
                labels.setdefault(name, set()).add((head.get("resource_units") or {}).get(name, ""))
        own = resources_of_part(self.entry.part)
        self.offered = list(dict.fromkeys([*own, *list(labels)[:RESOURCES_OFFERED]]))
        agreed = {name: min(units) for name, units in labels.items() if len(units) == 1}
        units = {name: unit for name, unit in agreed.items() if unit and name not in own}
        document = {
            "resource_units": units | self.entry.units,
            "subsystems": [{"parts": [self.entry.part]}],
        }
        super().__init__(document, Spot(0, 0))

    @property
    def resources(self) -> list[str]:
        return self.offered or [FIRST_RESOURCE]

    def form(self, data: Any = None) -> DocumentForm:
        sections = [
            replace(section, inputs=[i for i in section.inputs if i.name != "part_library"])
            for section in part_sections(
                self.item, self.resources, units=self.units, measure=ANY_MEASURE
            )
        ]
        origin = [
            Input("supplier", "Supplier", ("supplier",), "text", wide=True),
            Input(
                "source",
                "Source of the figures",
                ("source",),
                "prose",
                "Such as a data sheet, a handbook or field returns.",
            ),
        ]
        units = [
            Input(f"unit_{key_of(name)}", f"Unit of {name}", ("units", name), "text")
            for name in self.resources
        ]
        labels_only = "Labels convert nothing. A system with another unit is not updated."
        sections.insert(1, Section("Origin", origin))
        sections.append(Section("Units", units, labels_only, folded=True))
        source: Document = {PART: self.item, "units": self.units}
        source |= {"supplier": self.entry.supplier, "source": self.entry.source}
        return DocumentForm(sections, source, data, self.units)

    def read(self, form: DocumentForm) -> tuple[Document, Document]:
        """The part, and the facts about it. Raises Refused."""
        built = form.build()
        facts = {key: built.get(key, "") for key in ("supplier", "source")}
        facts["units"] = form.reader.new_units | built.get("units", {})
        asked = [str(entry.path[1]) for entry in form.inputs if entry.path[:1] == (PART,)]
        # A key that the form has no input for stays.
        return spelled_like(self.item, without(self.item, *asked) | self._part_from(form)), facts

    def show_faults(self, form: DocumentForm, faults: list[solvers.Fault]) -> None:
        # Looked up first: adding an error takes the field's value out of the form.
        names = [self._part_input(fault.path, form) for fault in faults]
        for fault, name in zip(faults, names, strict=True):
            text = plain_message(fault) if name else f"{fault.place} {plain_message(fault)}".strip()
            form.add_error(name, f"{text[0].upper()}{text[1:].rstrip('.')}.")
