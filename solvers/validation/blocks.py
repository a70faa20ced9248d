"""The rules of `structure`, `optional` and `same_as`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from solvers.base import size_limits
from solvers.base.errors import Fault, Path, fault_at, printable, suggestion
from solvers.documents.blocks import GROUP_KEYS, Block, Group, Network
from solvers.documents.problem import Problem, Subsystem
from solvers.documents.twins import TWIN_KEYS, leader_names
from solvers.structures import diagram_of
from solvers.structures.compiling import flow_order
from solvers.structures.decision_diagram import TooLarge
from solvers.validation.nodes import entries
from solvers.vocabulary import join_words

_ROOT = ("structure",)
# Finding the nearest of thousands of names takes a while.
_MOST_SUGGESTIONS = 5


def structure_size_faults(document: dict[str, Any]) -> Iterator[Fault]:
    """Found before anything recurses into it."""
    stack: list[tuple[object, Path, int]] = [(document.get("structure"), _ROOT, 0)]
    count = 0
    while stack:
        node, path, depth = stack.pop()
        if isinstance(node, dict):
            depth += any(key in node for key in GROUP_KEYS)
        if depth > size_limits.MAX_NESTING or len(path) > 5 * size_limits.MAX_NESTING:
            message = f"has groups nested too deeply; the limit is {size_limits.MAX_NESTING} levels"
            yield fault_at(document, _ROOT, message)
            return
        if not isinstance(node, dict | list):
            continue
        if path[-1] == "links" and len(node) > size_limits.MAX_LINKS:
            message = f"has {len(node):,} links; the limit is {size_limits.MAX_LINKS:,} a network"
            yield fault_at(document, path, message)
            return
        if (count := count + len(node)) > size_limits.MAX_BLOCKS:
            yield fault_at(
                document, _ROOT, f"is past the limit of {size_limits.MAX_BLOCKS:,} entries"
            )
            return
        steps = node.items() if isinstance(node, dict) else enumerate(node)
        stack += [(v, (*path, k), depth) for k, v in steps if isinstance(v, dict | list)]


def is_twin(subsystem: object) -> bool:
    return isinstance(subsystem, dict) and subsystem.get("same_as") is not None


def twin_faults(document: dict[str, Any]) -> Iterator[Fault]:
    subsystems = [
        (i, s) for i, s in enumerate(entries(document, "subsystems")) if isinstance(s, dict)
    ]
    for i, subsystem in subsystems:
        if subsystem.get("optional") is True and subsystem.get("repeat") not in (None, 1):
            message = "cannot be used with repeat: copies in series are all needed"
            yield fault_at(document, ("subsystems", i, "optional"), message)
    twins = [(i, s) for i, s in subsystems if isinstance(s.get("same_as"), str)]
    if not twins:
        return
    names = {s["name"] for _, s in subsystems if isinstance(s.get("name"), str)}
    leader = leader_names({str(s.get("name")): s["same_as"] for _, s in twins})
    for count, (i, twin) in enumerate(twins):
        path, other = ("subsystems", i), printable(twin["same_as"])
        for key in twin:
            if key not in TWIN_KEYS and twin[key] not in (None, []):
                message = f'does not go with same_as, which takes everything from "{other}"'
                yield fault_at(document, (*path, key), message)
        if twin["same_as"] not in names:
            hint = suggestion(twin["same_as"], names) if count < _MOST_SUGGESTIONS else ""
            yield fault_at(document, (*path, "same_as"), f'there is no subsystem "{other}"{hint}')
        elif leader[str(twin.get("name"))] is None:
            message = "runs in a circle; one of these subsystems needs parts of its own"
            yield fault_at(document, (*path, "same_as"), message)


def with_twins_filled(problem: Problem) -> Problem:
    """Each twin gets the keys of its leader, though they do not count as given."""
    leader = leader_names({s.name: s.same_as for s in problem.subsystems if s.same_as})
    if not leader:
        return problem
    named = {subsystem.name: subsystem for subsystem in problem.subsystems}

    def filled(twin: Subsystem) -> Subsystem:
        own = {key: getattr(twin, key) for key in TWIN_KEYS}
        keys = vars(named[leader[twin.name] or ""]) | own
        return Subsystem.model_construct(twin.model_fields_set & own.keys(), **keys)

    subsystems = [filled(s) if s.same_as else s for s in problem.subsystems]
    return problem.model_copy(update={"subsystems": subsystems})


def structure_faults(structure: Block, document: dict[str, Any]) -> Iterator[Fault]:
    listed = (s.get("name") for s in entries(document, "subsystems") if isinstance(s, dict))
    names = {name for name in listed if isinstance(name, str)}
    found = islice(_block(structure, _ROOT, names), size_limits.MAX_FAULTS + 1)
    for count, (path, message, unknown) in enumerate(found):
        hint = suggestion(unknown, names) if unknown and count < _MOST_SUGGESTIONS else ""
        yield fault_at(document, path, message + hint)


def diagram_faults(problem: Problem, document: object) -> Iterator[Fault]:
    try:
        diagram_of(problem)
    except TooLarge:
        message = (
            f"is too entangled: its decision diagram passes the limit of "
            f"{size_limits.MAX_DIAGRAM_NODES:,} nodes, or of {size_limits.MAX_DIAGRAM_STEPS:,} "
            "steps to build; use fewer cross-ties, or share fewer subsystems between groups"
        )
        yield fault_at(document, _ROOT, message)


# Where, what, and the name that is unknown.
_Breach = tuple[Path, str, str]


def _block(block: Block, path: Path, names: set[str]) -> Iterator[_Breach]:
    if isinstance(block, str):
        if block not in names:
            yield path, f'there is no subsystem "{printable(block)}"', block
        return
    yield from _group(block, path)
    for key in ("series", "parallel", "of"):
        for at, member in enumerate(getattr(block, key) or ()):
            yield from _block(member, (*path, key, at), names)
    for row, members in enumerate(block.paths or ()):
        for at, member in enumerate(members):
            yield from _block(member, (*path, "paths", row, at), names)
    if block.network:
        yield from _network(block.network, (*path, "network"), names)


def _group(group: Group, path: Path) -> Iterator[_Breach]:
    given = [key for key in GROUP_KEYS if getattr(group, key) is not None]
    if group.of and group.at_least is None:
        yield (*path, "at_least"), 'is missing; it says how many of "of" must work', ""
    elif len(given) != 1:
        keys = ", ".join(GROUP_KEYS)
        has = f", but has {join_words(given)}" if given else ""
        yield path, f"needs exactly one of {keys}{has}", ""
    elif group.at_least and not group.of:
        yield (*path, "of"), "is missing", ""
    elif group.at_least and group.of and group.at_least > len(group.of):
        message = f"must be at most the {len(group.of):,} blocks listed, not {group.at_least:,}"
        yield (*path, "at_least"), message, ""


def _network(network: Network, path: Path, names: set[str]) -> Iterator[_Breach]:
    reached, source = flow_order(network)[1], printable(network.source)
    nodes = {node for link in network.links for node in (link.source, link.to)}
    if network.source not in nodes:
        yield (*path, "from"), f'no link has the node "{source}"{suggestion(source, nodes)}', ""
        return
    for at, target in enumerate(network.targets):
        place = (*path, "to") if isinstance(network.to, str) else (*path, "to", at)
        if target == network.source:
            yield place, 'must differ from "from"', ""
        elif target not in reached:
            hint = "" if target in nodes or at >= _MOST_SUGGESTIONS else suggestion(target, nodes)
            message = f'the node "{printable(target)}" cannot be reached from "{source}"{hint}'
            yield place, message, ""
    for at, link in enumerate(network.links):
        if link.through is not None:
            yield from _block(link.through, (*path, "links", at, "through"), names)
