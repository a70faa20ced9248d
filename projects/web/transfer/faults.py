"""The faults of a file as the preview lists them, with those of one kind on one line."""

import re
from dataclasses import dataclass, field

from solvers import Fault
from solvers.formats.sheets.grid import CellFault

_PARTICULARS = re.compile(r'^"[^"]*"|(?<=not )("[^"]*"|\S+)$|(?<=row )\d+')


@dataclass
class FaultGroup:
    first: Fault
    others: list[CellFault] = field(default_factory=list)


def grouped(faults: list[Fault]) -> list[FaultGroup]:
    groups: dict[object, FaultGroup] = {}
    for fault in faults:
        if not isinstance(fault, CellFault):
            groups[fault] = FaultGroup(fault)
            continue
        kind = (fault.column, _PARTICULARS.sub("", fault.message))
        if kind in groups:
            groups[kind].others.append(fault)
        else:
            groups[kind] = FaultGroup(fault)
    return list(groups.values())
