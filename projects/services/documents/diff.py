"""What differs between two problem documents, field by field, in the words of the pages."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from .block_words import structure_differences
from .drafts import KEY_DEFAULTS, Document, items_of, name_of, pair_by_name, without
from .labels import field_label, scheme_label, show_value
from .measures import with_plain_goal

# Writing a default out, or leaving it out, changes nothing.
DEFAULTS: dict[tuple[str, ...], Any] = {
    **{(key,): value for key, value in KEY_DEFAULTS.items() if not isinstance(value, dict | list)},
    ("quantity",): 1,
    ("measure",): "reliability",
    ("upgrade", "growth"): KEY_DEFAULTS["growth"],
}


@dataclass(frozen=True)
class Change:
    place: str  # "System", "Pump" or "Pump › P-100"
    field: str
    before: str
    after: str
    kind: Literal["changed", "added", "removed", "moved"] = "changed"

    def __str__(self) -> str:
        if self.kind == "added":
            return f"{self.place}: {self.field} {self.after} added"
        if self.kind == "removed":
            return f"{self.place}: {self.field} {self.before} removed"
        return f"{self.place}: {self.field} {self.before} → {self.after}"


def diff_documents(old: Document, new: Document) -> list[Change]:
    apart = "subsystems", "structure"
    return [
        *_fields("System", *(without(with_plain_goal(side), *apart) for side in (old, new))),
        *(
            Change(
                "System",
                about,
                was,
                now,
                "changed" if was and now else "removed" if was else "added",
            )
            for about, was, now in structure_differences(old, new)
        ),
        *_items("", "Subsystem", items_of(old, "subsystems"), items_of(new, "subsystems"), _inside),
    ]


def _inside(place: str, old: Document, new: Document) -> Iterator[Change]:
    yield from _fields(place, without(old, "parts", "schemes"), without(new, "parts", "schemes"))
    before, after = _schemes(old), _schemes(new)
    for label in before:
        if label not in after:
            yield Change(place, "Scheme", label, "", "removed")
    for label, scheme in after.items():
        if label not in before:
            yield Change(place, "Scheme", "", label, "added")
        yield from _fields(f"{place} › {label}", before.get(label, {}), scheme)
    yield from _items(place, "Part", items_of(old, "parts"), items_of(new, "parts"), _assembly)


def _assembly(place: str, old: Document, new: Document) -> Iterator[Change]:
    """A part or a component, and then its components."""
    yield from _fields(place, without(old, "components"), without(new, "components"))
    before, after = items_of(old, "components"), items_of(new, "components")
    if before != after:
        yield from _items(place, "Component", _named_apart(before), _named_apart(after), _assembly)


def _named_apart(components: list[Document]) -> list[Document]:
    """Components may share a name, and are then paired in their order."""
    seen: Counter[str] = Counter()
    named = []
    for component in components:
        seen[name := name_of(component)] += 1
        named.append(component | {"name": name if seen[name] == 1 else f"{name} ({seen[name]})"})
    return named


def _schemes(subsystem: Document) -> dict[str, Document]:
    schemes = items_of(subsystem, "schemes") or KEY_DEFAULTS["schemes"]
    return {scheme_label(scheme.get("type")): without(scheme, "type") for scheme in schemes}


def _items(
    parent: str,
    noun: str,
    old: list[Document],
    new: list[Document],
    compare: Callable[[str, Document, Document], Iterator[Change]],
) -> Iterator[Change]:
    pairs = pair_by_name(old, new)
    kept, moved = set(pairs.values()), _moved([pairs[index] for index in sorted(pairs)])
    for index, item in enumerate(old):
        if index not in kept:
            yield Change(parent or "System", noun, name_of(item), "", "removed")
    for index, item in enumerate(new):
        place = f"{parent} › {name_of(item)}" if parent else name_of(item)
        if index not in pairs:
            yield Change(parent or "System", noun, "", name_of(item), "added")
            yield from compare(place, {"name": item.get("name")}, item)
            continue
        if pairs[index] in moved:
            yield Change(place, "Position", str(pairs[index] + 1), str(index + 1), "moved")
        if item != old[pairs[index]]:
            yield from compare(place, old[pairs[index]], item)


def _moved(order: list[int]) -> set[int]:
    """The items that were taken out of their order, not those that merely made room."""
    if order == sorted(order):
        return set()
    # The longest rising run stays. It is found from the end, so that of equals the first is kept.
    starts: list[int] = []  # By length: minus the greatest item that starts a run so long.
    follower: dict[int, int | None] = {}
    for item in reversed(order):
        length = bisect_left(starts, -item)
        follower[item] = -starts[length - 1] if length else None
        starts[length : length + 1] = [-item]
    moved, kept = set(order), follower.get(-starts[-1])
    moved.remove(-starts[-1])
    while kept is not None:
        moved.remove(kept)
        kept = follower[kept]
    return moved


def _fields(place: str, old: Document, new: Document) -> Iterator[Change]:
    before, after = dict(_leaves(old)), dict(_leaves(new))
    for path in before | after:
        was, now = before.get(path, DEFAULTS.get(path)), after.get(path, DEFAULTS.get(path))
        if was == now:
            continue
        label = field_label(path)
        if was is None:
            yield Change(place, label, "", show_value(path, now), "added")
        elif now is None:
            yield Change(place, label, show_value(path, was), "", "removed")
        else:
            yield Change(place, label, show_value(path, was), show_value(path, now))


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if value == {} and path == ("spare_uses",):
        yield path, "Nothing"  # Without the key, a spare costs what a unit does.
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, (*path, key))
    elif value is not None:
        yield path, value
