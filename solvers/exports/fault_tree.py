"""A design as a fault tree in the Open-PSA model exchange format, for another tool to check.

Active subsystems that are not repaired are written out unit by unit. Any other is one basic event
with our figure, since a fault tree cannot hold standby, or units that share crews, spares or
a doubtful rate.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from solvers.base.errors import ProblemError, printable
from solvers.documents.problem import Problem, Subsystem
from solvers.schemes.active import ACTIVE
from solvers.structures import diagram_of
from solvers.structures.decision_diagram import FAILS, WORKS, Diagram
from solvers.structures.modules import Node

_MOST_UNITS_WRITTEN_OUT = 60
_MOST_COPIES = 100_000

Row = Mapping[str, Any]
# The tag and the name by which a gate or an event is referred to.
Reference = tuple[str, str]


def fault_tree(problem: Problem, result: Mapping[str, Any]) -> bytes:
    if problem.measure_key == "pfd":
        raise ProblemError(
            "A safety function has no fault tree here: its PFD is a sum of averages over time, "
            "and a fault tree's gates would give another figure. Export the result as XLSX or CSV."
        )
    if not result["design"]:
        raise ProblemError("This result has no design, so it has no fault tree.")
    if sum(row["repeat"] for row in result["design"]) > _MOST_COPIES:
        raise ProblemError(f"A fault tree holds up to {_MOST_COPIES:,} copies of subsystems.")
    tree = _Tree(problem, result["design"])
    event = "is down" if problem.measure_key == "availability" else "fails"
    label = f"{problem.name} {event}. Ninefold gives {result['failure_probability']!r}."
    tree.gate("or", [tree.failure_of(diagram_of(problem).root)], "system-fails", label)
    ElementTree.indent(tree.root)
    return bytes(ElementTree.tostring(tree.root, encoding="utf-8", xml_declaration=True)) + b"\n"


class _Tree:
    def __init__(self, problem: Problem, rows: Sequence[Row]) -> None:
        self._subsystems, self._rows = problem.subsystems, defaultdict(list)
        self._repairs = problem.measure_key != "reliability"
        for row in rows:
            self._rows[row["subsystem"]].append(row)
        self.root = Element("opsa-mef")
        self._gates = SubElement(self.root, "define-fault-tree", name="system")
        self._events = SubElement(self.root, "model-data")
        self._count = 0

    def _define(
        self, parent: Element, tag: str, stem: str, label: str
    ) -> tuple[Element, Reference]:
        self._count += 1
        name = f"{re.sub('[^A-Za-z0-9]+', '-', stem).strip('-')[:40] or 'x'}-{self._count}"
        name = stem if stem == "system-fails" and tag == "gate" else name
        name = name if name[0].isalpha() else f"x{name}"
        defined = SubElement(parent, f"define-{tag}", name=name)
        if label:
            SubElement(defined, "label").text = printable(label, 500)
        return defined, (tag, name)

    def gate(
        self, joint: str | int, members: list[Reference], stem: str = "g", label: str = ""
    ) -> Reference:
        """`joint` is "and", "or", or how many of the members must fail."""
        if len(members) == 1 and not label:
            return members[0]
        formula, reference = self._define(self._gates, "gate", stem, label)
        if len(members) > 1 and isinstance(joint, int) and 1 < joint < len(members):
            formula = SubElement(formula, "atleast", min=str(joint))
        elif len(members) > 1:
            formula = SubElement(formula, "or" if joint in ("or", 1) else "and")
        for tag, name in members:
            SubElement(formula, tag, name=name)
        return reference

    def _event(self, label: str, probability: float) -> Reference:
        event, reference = self._define(self._events, "basic-event", label, label)
        SubElement(event, "float", value=repr(float(probability)))
        return reference

    def failure_of(self, node: Node) -> Reference:
        if isinstance(node, int):
            return self._subsystem(self._subsystems[node])
        if not node.children:
            return self._event("A perfect link", 0)
        children = list(map(self.failure_of, node.children))
        if isinstance(node.joint, Diagram):
            return self._diagram(node.joint, children)
        return self.gate("or" if node.joint == "series" else "and", children)

    def _diagram(self, diagram: Diagram, inputs: list[Reference]) -> Reference:
        """A node fails if it would with its input working, or if that and the rest both fail."""
        gates: dict[int, Reference] = {}
        for at, (tested, failed, works) in enumerate(diagram.nodes[2:], 2):
            down = self.gate("and", [inputs[tested], *([] if failed == FAILS else [gates[failed]])])
            gates[at] = self.gate("or", [down, *([] if works == WORKS else [gates[works]])])
        return gates[len(diagram.nodes) - 1]

    def _subsystem(self, subsystem: Subsystem) -> Reference:
        rows = self._rows[subsystem.name]
        copies = [self._copy(subsystem, row) for row in rows for _ in range(row["repeat"])]
        return self.gate("or", copies, f"{subsystem.name} fails ", f"{subsystem.name} fails")

    def _copy(self, subsystem: Subsystem, row: Row) -> Reference:
        if not row["units"]:
            return self._event(f"{subsystem.name} is left out", 1)
        by_units = row["scheme"] == ACTIVE.key and not subsystem.common_cause
        by_units = by_units and not any(part.states_doubt for part in subsystem.parts)
        repaired = self._repairs and any(part.mttr_hours is not None for part in subsystem.parts)
        if repaired or not by_units or row["units"] * row["repeat"] > _MOST_UNITS_WRITTEN_OUT:
            return self._event(subsystem.name, row["failure_probability"])
        units = [
            self._event(f"{subsystem.name}: {part['part']}", part["failure_probability"])
            for part in row["parts"]
            for _ in range(part["units"])
        ]
        return self.gate(len(units) - subsystem.required + 1, units)
