"""Common structures to start from, each with places for subsystems."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from projects.services.common.errors import Refused
from projects.services.documents.block_tree import Node, link

from .structuring import END, START, Plan

# What a place may hold besides a subsystem of the system, whose name follows EXISTING.
NEW, TWIN, NOTHING, EXISTING = "new", "twin", "none", "="


@dataclass(frozen=True)
class Place:
    label: str
    mirrors: int | None = None  # The earlier place of which it may be a twin
    may_be_empty: bool = False


@dataclass(frozen=True)
class Pattern:
    title: str
    phrase: str
    help: str
    places: list[Place]
    build: Callable[[list[Node | None]], Node]


def _two_lanes(blocks: list[Node | None], one_way: bool) -> Node:
    first_a, second_a, first_b, second_b, tie = blocks
    links = [
        link(START, "A", first_a, one_way),
        link("A", END, second_a, one_way),
        link(START, "B", first_b, one_way),
        link("B", END, second_b, one_way),
    ]
    links += [link("A", "B", tie)] * bool(tie)
    return Node("network", members=links, source=START, targets=[END])


def _lanes_of(first: str, second: str, tie: Place) -> list[Place]:
    mirrored = [Place(f"{first} B", 0), Place(f"{second} B", 1)]
    return [Place(f"{first} A"), Place(f"{second} A"), *mirrored, tie]


PATTERNS = {
    "dual_feed": Pattern(
        "Dual feed",
        "a dual feed",
        "Two sources, each with a one-way feeder to the load. A tie lets either serve both.",
        _lanes_of("Source", "Feeder", Place("Tie", may_be_empty=True)),
        lambda blocks: _two_lanes(blocks, one_way=True),
    ),
    "bridge": Pattern(
        "Bridge",
        "a bridge",
        "Two paths of two blocks, and a fifth that joins their middles in both directions.",
        _lanes_of("Inlet", "Outlet", Place("Cross link")),
        lambda blocks: _two_lanes(blocks, one_way=False),
    ),
    "two_of_three": Pattern(
        "Two of three",
        "two of three",
        "Three channels, of which any two must work. Enter a voter as a subsystem in series.",
        [Place("Channel A"), Place("Channel B", 0), Place("Channel C", 0)],
        lambda blocks: Node("at_least", members=list(filter(None, blocks)), needed=2),
    ),
}


def field_of(key: str, place: int) -> str:
    return f"{key}_{place}"


def start_from(plan: Plan, key: str, chosen: Mapping[str, str]) -> str:
    """Adds the pattern to the system's series. `chosen` has a choice for each `field_of`."""
    pattern, names = PATTERNS[key], list[str]()
    for at, place in enumerate(pattern.places):
        choice = chosen.get(field_of(key, at)) or NEW
        if choice == TWIN and place.mirrors is not None:
            names.append(plan.add_twin(names[place.mirrors]))
        elif choice == NEW:
            names.append(plan.add_subsystem(place.label))
        elif choice == NOTHING:
            names.append("")
        elif (name := choice.removeprefix(EXISTING)) in names:
            raise Refused("Another place has this subsystem already.", field_of(key, at))
        else:
            names.append(name)
    members = plan.root.members
    taken = (at for at, m in enumerate(members) if m.kind == "subsystem" and m.name in names)
    position = next(taken, len(members))
    group = pattern.build([plan.lift(name) for name in names])
    group.name = pattern.title
    members.insert(position, group)
    return f"Added {pattern.phrase}"
