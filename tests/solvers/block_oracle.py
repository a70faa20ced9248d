"""Block diagrams by brute force over states and designs. Shares no code with the engine."""

import itertools
import math
import random

from tests.solvers import generators, oracle
from tests.solvers.oracle import SCALE, mp


def works(block, up):
    if isinstance(block, str):
        return block in up
    if "network" in block:
        network, reached = block["network"], {block["network"]["from"]}
        sound = [k for k in network["links"] if "through" not in k or works(k["through"], up)]
        for _ in sound:
            reached |= {k["to"] for k in sound if k["from"] in reached}
            reached |= {k["from"] for k in sound if k["to"] in reached and not k.get("one_way")}
        return reached >= set([network["to"]] if isinstance(network["to"], str) else network["to"])
    if "paths" in block:
        return any(all(works(member, up) for member in path) for path in block["paths"])
    members = block.get("series") or block.get("parallel") or block["of"]
    needed = block.get("at_least", len(members) if "series" in block else 1)
    return sum(works(member, up) for member in members) >= needed


def system_works(document, up):
    text = repr(document.get("structure"))
    unnamed = {s["name"] for s in document["subsystems"] if repr(s["name"]) not in text}
    return unnamed <= up and ("structure" not in document or works(document["structure"], up))


def truth_table(document):
    names = [s["name"] for s in document["subsystems"]]
    states = itertools.product((False, True), repeat=len(names))
    return [system_works(document, set(itertools.compress(names, state))) for state in states]


def reliability(table, chances):
    """The sum over all states, one subsystem at a time. Chances are multiples of 1 / SCALE."""
    values = [SCALE * state for state in table]
    for p in reversed(chances):
        values = [
            (a * (SCALE - p) + b * p) // SCALE
            for a, b in zip(values[::2], values[1::2], strict=True)
        ]
    return values[0]


def builds_of(document, subsystem):
    options = list(oracle.options_of(document, subsystem))
    picks = itertools.combinations_with_replacement(options, subsystem.get("repeat", 1))
    builds = [
        (int(mp.exp(-mp.mpf(o.loss) / SCALE) * SCALE), o.uses) for o in map(oracle._added, picks)
    ]
    return builds + [(0, (0,) * len(options[0].uses))] * (
        subsystem.get("optional", False) and bool(options)
    )


def all_designs(document):
    """Every design that can work."""
    subsystems, resources = document["subsystems"], oracle.resources_of(led(document))
    named = {s["name"]: s for s in subsystems}

    def leader(subsystem):
        return leader(named[subsystem["same_as"]]) if "same_as" in subsystem else subsystem["name"]

    own = {s["name"]: builds_of(led(document), s) for s in subsystems if "same_as" not in s}
    table, designs = truth_table(document), []
    for picks in itertools.product(*own.values()):
        builds = [dict(zip(own, picks, strict=True))[leader(s)] for s in subsystems]
        if chance := reliability(table, [p for p, _ in builds]):
            totals = map(sum, zip(*(uses for _, uses in builds), strict=True))
            loss = int(-mp.log(mp.mpf(chance) / SCALE) * SCALE)
            designs.append(oracle.Design(loss, dict(zip(resources, totals, strict=True))))
    return designs


def led(document):
    return document | {"subsystems": [s for s in document["subsystems"] if "same_as" not in s]}


def random_block(rng, names, depth=0):
    if len(names) == 1:
        return names[0]
    names = rng.sample(names, len(names))
    cuts = sorted(rng.sample(range(1, len(names)), rng.randint(1, len(names) - 1)))
    groups = [names[a:b] for a, b in itertools.pairwise([0, *cuts, len(names)])]
    if rng.random() < 0.3 and depth < 2:
        groups[0].append(rng.choice(groups[-1]))
    members = [random_block(rng, group, depth + 1) for group in groups]
    kind = rng.choice(["series", "parallel", "parallel", "at_least", "paths", "network", "network"])
    if kind == "at_least":
        return {"at_least": rng.randint(1, len(members)), "of": members}
    if kind == "paths":
        return {"paths": [rng.sample(members, min(2, len(members))) for _ in range(3)]}
    if kind != "network":
        return {kind: members}
    route = [("in", "a"), ("a", "out"), ("in", "b"), ("b", "out"), ("a", "b")]
    route += [rng.sample(["in", "a", "b", "c", "out"], 2) for _ in members]
    links = [
        {"from": a, "to": b, "through": member, "one_way": rng.random() < 0.3}
        for (a, b), member in zip(route, members, strict=False)
    ]
    if rng.random() < 0.15:
        links.append({"from": "a", "to": rng.choice(["b", "out"])})
    return {
        "network": {"from": "in", "to": rng.choice(["out", "out", ["a", "out"]]), "links": links}
    }


def random_problems(seed, goals=4, most_designs=600):
    """Problems on one random diagram, each with that diagram's designs."""
    rng = random.Random(seed)
    while True:
        style = rng.choice(["round", "round", "ordinary", "ordinary", "wide"])
        amounts = rng.choice(["whole", "whole", "tenths", "long", "wide"])
        resources = sorted(set(rng.sample(["cost", "cost", "weight", "power"], rng.randint(1, 3))))
        subsystems, count = [], 1
        for i in range(rng.randint(2, 9)):
            new = generators.random_subsystem(rng, f"S{i}", style, resources, amounts)
            new |= {"optional": True} if rng.random() < 0.25 and "repeat" not in new else {}
            size = generators.design_count(new) + new.get("optional", False)
            if subsystems and rng.random() < 0.15:
                subsystems.append({"name": f"S{i}", "same_as": rng.choice(subsystems)["name"]})
            elif count * size <= most_designs:
                subsystems.append(new)
                count *= size
        if not 2 <= len(subsystems) <= 7:
            continue
        names = [s["name"] for s in subsystems]
        structure = random_block(rng, names[: len(names) - (rng.random() < 0.2)])
        system = {
            "mission_hours": generators.HOURS,
            "subsystems": subsystems,
            "structure": structure,
        }
        designs = all_designs(system)
        # The oracle counts losses within 1e-140 as equal, and needs room above that.
        if designs and min(d.failure or math.inf for d in designs) > 1e-50:
            break
    problems = [generators.with_random_goal(rng, led(system), designs) for _ in range(goals)]
    return [(problem | {"subsystems": subsystems}, designs) for problem in problems]


def optimum(document, designs):
    return oracle.optimum(led(document), designs)
