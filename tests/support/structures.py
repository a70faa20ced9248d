"""Systems that are no series."""


def subsystem(name, reliability=0.9, cost=10, **keys):
    part = {"name": "Unit", "reliability": reliability, "uses": {"cost": cost}}
    return {"name": name, "max_units": 3, "parts": [part], **keys}


def lanes():
    """Two lanes that are built alike, with a tie that the budget has no room for."""
    links = [
        {"from": "in", "to": "a", "through": "Pump A"},
        {"from": "a", "to": "out", "through": "Valve A"},
        {"from": "in", "to": "b", "through": "Pump B"},
        {"from": "b", "to": "out", "through": "Valve B"},
        {"from": "a", "to": "b", "through": "Tie"},
    ]
    return {
        "name": "Two lanes",
        "mission_hours": 1000,
        "limits": {"cost": 30},
        "structure": {"network": {"from": "in", "to": "out", "links": links}},
        "subsystems": [
            subsystem("Pump A"),
            subsystem("Valve A", 0.8, 5),
            {"name": "Pump B", "same_as": "Pump A"},
            {"name": "Valve B", "same_as": "Valve A"},
            subsystem("Tie", 0.99, 100, optional=True),
        ],
    }
