"""A small parts list to start from."""

from __future__ import annotations

from typing import Any

from solvers.exports.csv_text import write_csv
from solvers.exports.system_table import parts_table, settings_rows
from solvers.exports.system_workbook import system_workbook
from solvers.vocabulary import SCHEMES

TEMPLATE: dict[str, Any] = {
    "name": "Cooling loop",
    "mission_hours": 8760,
    "limits": {"cost": 12000, "weight": 140},
    "subsystems": [
        {
            "name": "Pump",
            "required": 1,
            "max_units": 4,
            "schemes": [{"type": "active"}, {"type": "cold_standby", "switch_reliability": 0.995}],
            "parts": [
                {"name": "P-100", "mtbf_hours": 42000, "uses": {"cost": 1800, "weight": 22}},
                {"name": "P-200", "mtbf_hours": 90000, "uses": {"cost": 3100, "weight": 26}},
            ],
        },
        {
            "name": "Fan",
            "required": 2,
            "max_units": 5,
            "schemes": [{"type": "active"}],
            "parts": [{"name": "F-40", "mtbf_hours": 70000, "uses": {"cost": 240, "weight": 3.5}}],
        },
        {
            "name": "Controller",
            "required": 1,
            "max_units": 3,
            "schemes": [{"type": "majority"}],
            "parts": [{"name": "C-7", "fit": 4000, "uses": {"cost": 950, "weight": 1.2}}],
        },
    ],
}
_SCHEME_NAMES = ", ".join(name for name, _ in SCHEMES.values())
_GUIDE = [
    ["Rows", "One row for each candidate part. Rows with the same subsystem are its alternatives."],
    [
        "How a part fails",
        "Fill one of MTBF (h), MTTF (years), FIT, FPMH, Failures per hour or Reliability.",
    ],
    [
        "Doubtful data",
        'Add "Error factor" beside the figure, as 3 or 10. Or, in place of a figure, give '
        '"Failures seen" and the "Unit hours" of all units together.',
    ],
    ["Resources", 'One unit\'s Cost, Weight, Volume or Power. Head any other "Uses: its name".'],
    [
        "Scheme",
        f"One or several of: {_SCHEME_NAMES}. Or a voting group, as 2oo3.",
    ],
    [
        "Assemblies",
        'Add the columns "Level" and "Quantity". A row of level 2 is a piece of the part above.',
    ],
    ["Required", "How many units must work. Blank means 1."],
    ["Max units", "The most units allowed. Blank leaves it to the limits."],
    [
        "Settings sheet",
        'The mission and the limits. For a target, add rows "Minimise" and "Target reliability".',
    ],
    [
        "Uptime",
        'Add "MTTR (h)", and perhaps "Lead time (weeks)", "Spare cost" and "Repair crews". Under '
        'Settings, add "Measure" with availability, or "Target downtime (minutes a year)".',
    ],
    [
        "A safety function",
        'Give "λDU (FIT)", "λDD (FIT)", "MTTR (h)", "Voting" as 1oo2, 2oo3 and "Test intervals '
        '(months)" as 12; 24. Under Settings, add "Target SIL".',
    ],
]


def template_workbook() -> bytes:
    return system_workbook(TEMPLATE, _GUIDE)


def template_csv() -> bytes:
    return write_csv([*settings_rows(TEMPLATE), [], *parts_table(TEMPLATE)])
