"""Small random problems that use every discrete feature, with limits placed to be awkward."""

import math
import random
from decimal import Decimal

from tests.solvers import oracle

SCHEMES = ["active", "cold_standby", "warm_standby", "hot_spare", "warm_spare", *oracle.VOTING]
HOURS = 1000


def random_failure(rng, style):
    if style == "round":
        return {"failure_probability": rng.choice([0, 0.01, 0.1, 0.1, 0.2, 0.04, 0.5, 0.001])}
    exponent = {"ordinary": (0.3, 2), "tiny": (5, 11), "wide": (0.3, 12)}[style]
    q = float(f"{10 ** -rng.uniform(*exponent):.3g}")
    return rng.choice(
        [
            {"failure_probability": q},
            {"reliability": float(1 - Decimal(str(q)))},
            {"mtbf_hours": float(f"{HOURS / q:.4g}")},
            {"fit": float(f"{q * 1e6:.4g}"), "duty_cycle": 0.4, "dormant_factor": 0.1},
            {"fpmh": float(f"{q * 1e3:.4g}")},
            {"failure_rate": float(f"{q / HOURS:.4g}"), "duty_cycle": 0.9},
        ]
    )


def random_uses(rng, resources, amounts):
    draw = {
        "whole": lambda: rng.randint(0, 4),
        "tenths": lambda: rng.randint(0, 30) / 10,
        "long": lambda: float(f"{rng.uniform(0.5, 9):.15g}"),
        "wide": lambda: float(f"{10 ** rng.uniform(-6, 9):.3g}"),
    }[amounts]
    return {name: draw() for name in resources}


def random_scheme(rng, kind, uses):
    scheme = {"type": kind}
    if kind in ("warm_standby", "warm_spare"):
        scheme["dormancy"] = rng.choice([0.001, 0.25, 0.8, 1])
    if kind == "cold_standby" and rng.random() < 0.6:
        scheme["switch_reliability"] = rng.choice([0, 0.9, 0.9999, 1])
        scheme["switch_mode"] = rng.choice(["shared", "per_switchover"])
    if kind in oracle.VOTING and rng.random() < 0.6:
        scheme["voter_factor"] = rng.choice([20, 75, 1e6])
    if kind == "majority" and rng.random() < 0.3:
        scheme["voter_factor_5"] = 30
    if rng.random() < 0.2:
        scheme["uses"] = uses()
    return scheme


def random_subsystem(rng, name, style, resources, amounts):
    def uses():
        return random_uses(rng, resources, amounts)

    k = rng.choice([1, 1, 1, 2, 3])
    parts = [
        {"name": f"P{j}", "uses": uses(), **random_failure(rng, style)}
        for j in range(rng.choice([1, 1, 2, 3]))
    ]
    subsystem = {"name": name, "required": k, "max_units": k + rng.randint(0, 4), "parts": parts}
    if rng.random() < 0.15:
        subsystem["repeat"] = rng.randint(2, 3)
    if rng.random() < 0.2:
        return subsystem | {"mixing": True, "schemes": [random_scheme(rng, "active", uses)]}
    kinds = SCHEMES if k == 1 else SCHEMES[:5]
    if style == "round" and rng.random() < 0.6:
        kinds = ["active"]
    elif style != "round" and rng.random() < 0.15:
        kinds = ["active", "cold_standby", "majority"] if k == 1 else ["active"]
        lives = [
            {"erlang": {"shape": 3, "rate": 0.0008}},
            {"weibull": {"shape": 1.7, "scale_hours": 2600}},
        ]
        parts[0] = {"name": "P0", "uses": uses(), **rng.choice(lives)}
    elif rng.random() < 0.2:
        subsystem["common_cause"] = rng.choice([0.001, 0.05, 1])
    elif rng.random() < 0.4:
        growth = rng.choice(["linear", "compound"])
        parts[0]["upgrade"] = {
            "max_steps": rng.randint(1, 3),
            "cost_factor": rng.choice([0, 0.35, 1]),
            "growth": growth,
        }
    chosen = rng.sample(kinds, min(len(kinds), rng.choice([1, 1, 2])))
    subsystem["schemes"] = [random_scheme(rng, kind, uses) for kind in chosen]
    if rng.random() < 0.15:
        listed = [round(n * rng.uniform(0.6, 1.4), 1) for n in range(1, k + rng.randint(1, 5))]
        subsystem["unit_factors"] = {rng.choice(resources): listed}
    elif rng.random() < 0.15 and subsystem["max_units"] >= 3 >= k:
        subsystem["min_units"] = 3
    return subsystem


def design_count(subsystem):
    counts, parts = range(subsystem["required"], subsystem["max_units"] + 1), subsystem["parts"]
    if subsystem.get("mixing"):
        options = sum(math.comb(n + len(parts) - 1, n) for n in counts)
    else:
        options = (
            len(counts)
            * len(subsystem["schemes"])
            * sum(1 + p.get("upgrade", {}).get("max_steps", 0) for p in parts)
        )
    return math.comb(options + subsystem.get("repeat", 1) - 1, options - 1)


def near(rng, value):
    """The value as a document can hold it, a hair to either side, or well clear."""
    return float(
        f"{float(value) * rng.choice([1, 1, 1, 1 - 1e-14, 1 + 1e-14, 1 - 3e-8, 0.9, 1.2]):.15g}"
    )


def random_system(rng, most_designs=1500):
    style = rng.choice(["round", "round", "ordinary", "tiny", "wide"])
    amounts = rng.choice(["whole", "whole", "tenths", "long", "wide"])
    resources = rng.sample(["cost", "cost", "weight", "volume", "power"], rng.randint(1, 4))
    subsystems, designs = [], 1
    for i in range(rng.randint(2, 9)):
        subsystem = random_subsystem(rng, f"S{i}", style, sorted(set(resources)), amounts)
        if designs * design_count(subsystem) <= most_designs:
            subsystems.append(subsystem)
            designs *= design_count(subsystem)
    return (
        {"mission_hours": HOURS, "subsystems": subsystems}
        if subsystems
        else random_system(rng, most_designs)
    )


def with_random_goal(rng, system, designs):
    """Limits and target sit on or beside the figures of some design."""
    anchor, resources = rng.choice(designs), oracle.resources_of(system)
    limited = [name for name in resources if rng.random() < 0.75]
    document = system | {"limits": {name: near(rng, anchor.totals[name]) for name in limited}}
    if rng.random() < 0.45:
        anchor = oracle.optimum(document, designs) or anchor
        target = min(near(rng, anchor.failure), 0.999999)
        document["goal"] = {"minimize": rng.choice(resources), "failure_probability": target}
        if rng.random() < 0.5:
            document["limits"].pop(document["goal"]["minimize"], None)
    return document


def random_problems(seed, goals=4, most_designs=1500):
    """Problems on one random system, each with that system's designs."""
    rng = random.Random(seed)
    system = random_system(rng, most_designs)
    designs = oracle.all_designs(system)
    return [(with_random_goal(rng, system, designs), designs) for _ in range(goals)]
