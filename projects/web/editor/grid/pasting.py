"""A pasted block that has headings, read by the importer and given back as rows of the grid."""

import re
from typing import Any

from django.core import signing

import solvers
from projects.models import System
from projects.services.common.errors import Refused
from projects.services.documents.drafts import Document, items_of, without
from projects.services.documents.measures import stated_resources
from projects.services.systems import imports
from projects.services.systems.editing import Spot, rename_resources
from projects.services.systems.fault_labels import plain_text
from projects.services.systems.left_over import ends_the_list
from solvers.documents.goals import measure_key
from solvers.formats.numbers import read_number
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings, match_resource
from solvers.formats.sheets.headings import guess_meaning
from solvers.vocabulary import MEASURES

from .columns import columns_for
from .draft import PASTE_SALT
from .head import UNIT, head_cells
from .layout import Line

LINES_SEARCHED = 20
FAULTS_SHOWN = 3
TYPED_LATER = (("max_units",), ("mttr_hours",), ("test_intervals_hours",))


def has_headings(text: str) -> bool:
    for line in text.splitlines()[:LINES_SEARCHED]:
        cells = [cell.strip('" ') for cell in re.split("\t" if "\t" in line else "[,;]", line)]
        named = sum(guess_meaning(cell) is not None for cell in cells[:100] if cell)
        if named > 1 and not any(map(read_number, cells[:100])):
            return True
    return False


def pasted_rows(system: System, text: str, resources: list[str]) -> dict[str, Any]:
    """`resources` are those that the grid has columns for. Raises Refused."""
    reading = imports.read(text.encode(errors="replace"), "", Answers(), Settings(), system)
    findings, head = reading.findings, system.current.head
    obstacles = _obstacles(findings.faults, reading.document)
    obstacles += [question.as_fault() for question in findings.questions]
    if obstacles or not isinstance(reading.document, dict):
        reasons = [plain_text(str(fault)) for fault in obstacles or findings.faults]
        raise Refused(" ".join(reason.rstrip(".") + "." for reason in reasons[:FAULTS_SHOWN]))
    document = reading.document
    names: Any = {name: match_resource(name, resources) for name in stated_resources(document)}
    subsystems = items_of(document, "subsystems")
    rename_resources(subsystems, names)
    limits = {
        names.get(name, name): limit for name, limit in (document.get("limits") or {}).items()
    }
    saved, given = head_cells(head), head_cells(document | {"limits": limits})
    stated = {key: text for key, text in given.items() if text != saved.get(key)}
    units = {}
    for name, unit in (document.get("resource_units") or {}).items():
        own = (head.get("resource_units") or {}).get(name := names.get(name, name), unit)
        if own != unit:
            raise Refused(f"The block gives {name} in {unit}, and the system has it in {own}.")
        units[UNIT + name] = unit
    columns = columns_for(names.values(), measure=system.current.measure)
    notes = list(findings.notes)
    if (document.get("goal") or {}).get("minimize") and document["goal"] != head.get("goal"):
        notes.append("The block’s goal was not taken. Set it under Edit goal and limits.")
    if (measure := measure_key(document)) != system.current.measure:
        notes.append(
            f"The block is for “{MEASURES[measure].label}”, and the system is not. "
            "Change what matters under Edit goal and limits."
        )
    return {
        "resources": list(names.values()),
        "head": stated | units,
        "notes": notes,
        "rows": [
            {
                "owner": None if at else _signed(without(subsystem, "parts")),
                "part": _signed(part),
                "saved": Line("", Spot(), None if at else subsystem, part).cells(columns),
            }
            for subsystem in subsystems
            for at, part in enumerate(items_of(subsystem, "parts"))
        ],
    }


def _obstacles(faults: list[solvers.Fault], document: Any) -> list[solvers.Fault]:
    """A file must give what its measure needs, but in the grid that can be typed later."""
    found = [fault for fault in faults if not fault.missing]
    if not found or not isinstance(document, dict):
        return found
    gaps = [f for f in solvers.check_draft(document) if f.missing and f.path[-1:] in TYPED_LATER]
    endings = tuple({gap.message for gap in gaps})
    return [f for f in found if not (f.message.endswith(endings) or (gaps and ends_the_list(f)))]


def _signed(item: Document) -> str:
    """The browser holds it until it is saved, keys that the grid has no column for included."""
    return signing.dumps(item, salt=PASTE_SALT, compress=True)
