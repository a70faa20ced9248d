"""Small problems in each measure, whose figures can be worked out by hand."""


def pumps(**keys):
    """A pump is down 1/101 of the time. Two, with a crew each, are down 51.5 min a year."""
    part = {"name": "P-1", "mtbf_hours": 1000, "mttr_hours": 10, "uses": {"cost": 20000}}
    return {
        "name": "Pump house",
        "goal": {"minimize": "cost", "downtime_minutes_per_year": 60},
        "subsystems": [{"name": "Pumps", "max_units": 3, "parts": [part]}],
    } | keys


def priced_pumps():
    """Two pumps cost least: 40,000, with 86,733 of repairs and 859 of downtime."""
    life_cycle = {"years": 10, "downtime_cost_per_hour": 100}
    document = pumps(goal={"minimize": "life_cycle_cost"}, life_cycle=life_cycle)
    document["subsystems"][0]["parts"][0]["repair_cost"] = 500
    return document


def stocked_pumps():
    """The budget buys one pump and two shelf spares."""
    document = pumps(goal={"maximize": "availability"}, limits={"cost": 24000})
    document["subsystems"][0]["max_shelf_spares"] = 3
    document["subsystems"][0]["parts"][0] |= {"lead_time_hours": 500, "spare_uses": {"cost": 2000}}
    return document


def trip(**keys):
    """One switch tested yearly has a PFD of 0.00438. Two, voting 1oo2, have 2.5579e-5."""
    part = {"name": "S-1", "fit_du": 1000, "fit_safe": 500, "mttr_hours": 0, "test_cost": 100}
    subsystem = {
        "name": "Pressure",
        "voting": ["1oo1", "1oo2", "2oo2", "2oo3"],
        "test_intervals_hours": [8760, 43800],
        "parts": [part | {"uses": {"cost": 600}}],
    }
    goal = {"minimize": "cost", "sil": 2}
    return {"name": "Trip", "goal": goal, "subsystems": [subsystem]} | keys


def voyage():
    goal = {"maximize": "reliability"}
    return pumps(goal=goal, measure="reliability_with_repair", mission_hours=500)
