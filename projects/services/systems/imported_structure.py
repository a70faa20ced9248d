"""A parts list that is imported over a block diagram leaves the diagram standing."""

from dataclasses import replace

import solvers
from projects.services.documents.block_tree import names_of, stated_tree
from projects.services.documents.drafts import Document, items_of
from projects.services.documents.references import is_twin, kept_sound, leader_of
from solvers.formats.importing import Reading
from solvers.vocabulary import join_words

BECOMES_SERIES = "so the system’s structure is dropped, and all its subsystems are in series."


def with_structure_of(old: Document, reading: Reading) -> Reading:
    """A file that has a structure, or that is a whole problem document, stands as it is."""
    tree = stated_tree(old)
    if tree is None or reading.problem is None or reading.problem.structure is not None:
        return reading
    notes = reading.findings.notes
    if reading.parts_list is None:
        notes.append(f"The file has no structure, {BECOMES_SERIES}")
        return reading
    new = _with_marks_of(old, reading.problem.to_dict())
    new = kept_sound(old, new | {"structure": old["structure"]})
    if "structure" not in new or solvers.check_draft(new):
        notes.append(f"The file’s subsystems do not fit the block diagram, {BECOMES_SERIES}")
        return reading
    notes.append("The file has no structure, so the system keeps its own.")
    placed, listed = dict.fromkeys(tree.subsystems()), dict.fromkeys(names_of(new))
    if gone := [name for name in placed if name not in listed]:
        notes.append(f"Not in the file, and so taken out of the structure: {join_words(gone)}.")
    if loose := [name for name in listed if name not in placed]:
        notes.append(f"Not in the structure, and so in series with it: {join_words(loose)}.")
    return replace(reading, problem=solvers.load_problem(new))


def _with_marks_of(old: Document, new: Document) -> Document:
    """Twins and what may be left out, where the list says nothing of either."""
    earlier, items, listed = items_of(old, "subsystems"), new["subsystems"], set(names_of(new))
    if any(is_twin(item) or "optional" in item for item in items):
        return new
    optional = {item.get("name") for item in earlier if item.get("optional")}
    items = [item | {"optional": True} if item["name"] in optional else item for item in items]
    twins = [
        item
        for item in earlier
        if is_twin(item)
        and item.get("name") not in listed
        and leader_of(old, item["same_as"]).get("name") in listed
    ]
    return new | {"subsystems": items + twins}
