"""Which faults stop an edit.

A change of measure leaves values that the new measure refuses. They are kept, and listed above
Solve, so that they can be mended one at a time.
"""

import json
from functools import cached_property
from typing import Any

import solvers
from projects.services.documents.drafts import Document, items_of, without
from solvers.documents.goals import measure_key


def ends_the_list(fault: solvers.Fault) -> bool:
    """The engine's note that there are more faults than it lists."""
    return not fault.path and fault.message.startswith("Only the first")


class NewFaults:
    """Says whether a fault of `new` is the doing of the edit that made it from `old`."""

    def __init__(self, old: Document, new: Document) -> None:
        self.old, self.new = old, new

    def __call__(self, fault: solvers.Fault) -> bool:
        if fault.missing:
            return False
        if ends_the_list(fault):
            return measure_key(self.new) == "reliability" and not self._may_have_leftovers
        if not self._may_have_leftovers:
            return True
        return not (self._is_untouched(fault.path) or _kind(fault) in self._kinds_before)

    @cached_property
    def _before(self) -> list[solvers.Fault]:
        return solvers.check_draft(self.old)

    @cached_property
    def _kinds_before(self) -> set[tuple[str, ...]]:
        return set(map(_kind, self._before))

    @cached_property
    def _may_have_leftovers(self) -> bool:
        measure = measure_key(self.new)
        if measure != measure_key(self.old):
            return True
        # The engine checks a measure's own rules last, so any fault may hide a breach of them.
        return any(measure != "reliability" or not fault.missing for fault in self._before)

    @cached_property
    def _items_before(self) -> set[str]:
        subsystems = items_of(self.old, "subsystems")
        parts = [part for subsystem in subsystems for part in items_of(subsystem, "parts")]
        return set(map(_own_values, [*subsystems, *parts]))

    def _is_untouched(self, path: tuple[Any, ...]) -> bool:
        if path[:1] != ("subsystems",) or len(path) < 2:
            return bool(path) and self.old.get(path[0]) == self.new.get(path[0])
        item = self.new["subsystems"][path[1]]
        if path[2:3] == ("parts",):
            if len(path) < 4:
                return False
            item = item["parts"][path[3]]
        # A copy of an item is like it in every value, and of two with one name either is blamed.
        return path[-1] != "name" and _own_values(item) in self._items_before


def _own_values(item: Document) -> str:
    return json.dumps(without(item, "parts"), sort_keys=True)


def _kind(fault: solvers.Fault) -> tuple[str, ...]:
    """The same for a fault whose item has been moved or renamed."""
    return (*(step for step in fault.path if isinstance(step, str)), fault.message)
