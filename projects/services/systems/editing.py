"""Small edits to a system. Each is saved as a revision, and may leave the system unfinished."""

from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import count, product

from projects.models import Revision, System, User
from projects.services.common.errors import Refused
from projects.services.common.text import storable
from projects.services.documents.diff import diff_documents
from projects.services.documents.drafts import Document, items_of, name_of, pair_by_name, users_in
from projects.services.documents.references import kept_sound
from solvers.base.size_limits import MAX_NAME_LENGTH

from .left_over import NewFaults
from .saving import refuse_if_stale, save_checked

STEPS = {"up": -1, "down": 1}


@dataclass(frozen=True)
class Spot:
    """A subsystem, or one of its parts, by position. With neither, the system itself."""

    subsystem: int | None = None
    part: int | None = None

    @property
    def depth(self) -> int:
        return (self.subsystem is not None) + (self.part is not None)

    def find(self, document: Document) -> Document | None:
        item = document
        for key, index in (("subsystems", self.subsystem), ("parts", self.part)):
            if index is not None:
                if index >= len(items_of(item, key)):
                    return None
                item = item[key][index]
        return item

    def follow(self, old: Document, new: Document) -> "Spot":
        """Where this is in a later document. What has been deleted becomes None."""
        subsystem = _follow(old, new, "subsystems", self.subsystem)
        if subsystem is None or self.subsystem is None:
            return Spot()
        before, after = old["subsystems"][self.subsystem], new["subsystems"][subsystem]
        return Spot(subsystem, _follow(before, after, "parts", self.part))


def _follow(old: Document, new: Document, key: str, index: int | None) -> int | None:
    pairs = pair_by_name(items_of(old, key), items_of(new, key))
    return next((now for now, before in pairs.items() if before == index), None)


def save_edit(system: System, actor: User, document: Document, base: int, note: str) -> Revision:
    """Raises StaleEdit or ProblemError.

    A form that only respells defaults saves nothing, so that results stay current.
    """
    refuse_if_stale(system, base)
    if not diff_documents(before := system.current.document, document):
        return system.current
    blocks = NewFaults(before, document)
    return save_checked(system, actor, document, blocks, base=base, note=storable(note))


def arrange(system: System, actor: User, spot: Spot, action: str, base: int) -> Spot:
    """Move, duplicate or delete a subsystem or a part. Returns the spot to look at next."""
    refuse_if_stale(system, base)
    document = system.current.document
    item = spot.find(document)
    if item is None or spot.subsystem is None:
        raise Refused("That subsystem or part is not in the system.")
    if spot.part is None:
        siblings, index, what = document["subsystems"], spot.subsystem, name_of(item)
    else:
        owner = document["subsystems"][spot.subsystem]
        siblings, index, what = owner["parts"], spot.part, f"{name_of(owner)} › {name_of(item)}"

    if action in STEPS:
        destination = min(max(index + STEPS[action], 0), len(siblings) - 1)
        siblings.insert(destination, siblings.pop(index))
        note = f"Moved {what} {action}"
    elif action == "duplicate":
        destination = index + 1
        siblings.insert(destination, deepcopy(item) | {"name": _copy_name(item, siblings)})
        note = f"Duplicated {what}"
    elif action == "delete":
        before = {"subsystems": list(document["subsystems"])}
        del siblings[index]
        document = kept_sound(before, document)
        destination, note = max(index - 1, 0), f"Deleted {what}"
    else:
        raise Refused("Choose up, down, duplicate or delete.")
    save_edit(system, actor, document, base, note)
    return Spot(destination) if spot.part is None else replace(spot, part=destination)


def _copy_name(item: Document, siblings: list[Document]) -> str:
    taken = {sibling.get("name") for sibling in siblings}
    endings = (" (copy)" if n == 1 else f" (copy {n})" for n in count(1))
    names = (name_of(item)[: MAX_NAME_LENGTH - len(ending)] + ending for ending in endings)
    return next(name for name in names if name not in taken)


def rename_resources(subsystems: list[Document], names: dict[str, str | None]) -> None:
    """Rename resources wherever subsystems use them. One renamed to None is removed."""
    for subsystem in subsystems:
        uses = product(users_in(subsystem), ("uses", "spare_uses"))
        for holder, key in [(subsystem, "unit_factors"), *uses]:
            if holder.get(key):
                renamed = {names.get(name, name): value for name, value in holder[key].items()}
                holder[key] = {name: value for name, value in renamed.items() if name}
