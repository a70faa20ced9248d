"""Repairable systems worked out apart from the engine: dense matrices, and every design tried."""

import itertools
import json
import math
from fractions import Fraction
from functools import cache

import mpmath

mp = mpmath.MPContext()
mp.dps = 60


def exact(value):
    return mp.mpf(str(value))


def shape(scheme, k, n):
    """The rate a(w), the serving units b(w), the units needed, and the voter's share."""
    kind, idle = scheme["type"], exact(scheme.get("dormancy", 0))
    voter = 1 / exact(scheme["voter_factor"]) if "voter_factor" in scheme else 0
    if n == k or kind == "active":
        return (lambda w: w), (lambda w: w), k, 0
    if kind == "majority":
        return (lambda w: w), (lambda w: 0), (n + 1) // 2, voter * (2 if n == 5 else 1)
    if kind == "tmr_spares":
        return (lambda w: min(w, 3)), (lambda w: 0), 2, voter
    rate = {
        "cold_standby": lambda w: min(w, k),
        "warm_standby": lambda w: min(w, k) + idle * max(w - k, 0),
        "hot_spare": lambda w: min(w, k + 1),
        "warm_spare": lambda w: min(w, k) + idle * (w > k),
    }[kind]
    return rate, (lambda w: k), k, 0


def long_run(subsystem, scheme, part, n, stock, steps):
    """Unavailability and repairs per hour, with each stop as a state of its own."""
    a, b, k, voter = shape(scheme, subsystem.get("required", 1), n)
    m, lead = exact(part["mttr_hours"]), part.get("lead_time_hours")
    rate = 1 / exact(part["mtbf_hours"]) / 2**steps
    beta = exact(subsystem.get("common_cause", 0)) * (n > 1)
    own, crews = (1 - beta) * rate, subsystem.get("repair_crews", n)
    p = exact(scheme.get("switch_reliability", 1))
    stops = (
        (p, exact(scheme.get("failover_seconds", 0)) / 3600),
        (1 - p, exact(scheme.get("recovery_hours", m))),
    )
    moves = []
    for j in range(n + 1):
        for o in range(stock + j + 1) if lead else [0]:
            here, failed = (j, o), (j + 1, o + bool(lead))
            switched = b(n - j) * own if j < n - k else 0
            moves.append((here, failed, a(n - j) * own - switched))
            for name, (chance, hours) in enumerate(stops):
                moves.append((here, (*failed, name) if hours else failed, switched * chance))
                if hours and switched * chance:
                    moves.append(((*failed, name), failed, 1 / hours))
            if j <= n - k and (shock := beta * rate + voter * own):
                moves += [(here, (*here, "shock"), shock), ((*here, "shock"), here, 1 / m)]
            moves.append((here, (j, o - 1), o / exact(lead or 1)))
            moves.append((here, (j - 1, o), min(j - max(o - stock, 0), crews) / m))
    moves = [move for move in moves if move[2]]
    index = {state: i for i, state in enumerate(dict.fromkeys(move[0] for move in moves))}
    flows, total = mp.zeros(len(index)), mp.zeros(len(index), 1)
    for source, target, speed in moves:
        flows[index[target], index[source]] += speed
        flows[index[source], index[source]] -= speed
    flows[0, :], total[0] = mp.ones(1, len(index)), 1
    chances = dict(zip(index, mp.lu_solve(flows, total), strict=True))
    down = sum(c for state, c in chances.items() if len(state) > 2 or state[0] > n - k)
    repairs = sum(chances[s] * r for s, t, r in moves if len(s) == 2 and t[0] > s[0])
    return down, repairs + sum(c / m for state, c in chances.items() if state[-1] == "shock")


def mission_failure(subsystem, scheme, part, n, hours):
    a, b, k, voter = shape(scheme, subsystem.get("required", 1), n)
    rate, beta = 1 / exact(part["mtbf_hours"]), exact(subsystem.get("common_cause", 0))
    own, last = (1 - beta) * rate, n - k
    generator = mp.zeros(last + 2)
    for j in range(last + 1):
        fatal = (1 - exact(scheme.get("switch_reliability", 1))) * b(n - j) * own * (j < last)
        generator[j, j + 1] += a(n - j) * own - fatal
        generator[j, last + 1] += fatal + beta * rate + voter * own
        if j:
            generator[j, j - 1] = min(j, subsystem.get("repair_crews", n)) / exact(
                part["mttr_hours"]
            )
        generator[j, j] = -sum(generator[j, :])
    return mp.expm(generator * hours)[0, last + 1]


def pfd(subsystem, part, voting, interval):
    """As annex B writes each architecture out."""
    du, dd = (Fraction(str(part.get(key, 0))) / 10**9 for key in ("fit_du", "fit_dd"))
    m, beta = Fraction(str(part["mttr_hours"])), Fraction(str(subsystem.get("common_cause", 0)))
    t1, t2, t3 = (
        du / (du + dd) * (Fraction(interval, i) + m) + dd / (du + dd) * m for i in (2, 3, 4)
    )
    x = (1 - beta) * du + (1 - beta / 2) * dd
    common = beta / 2 * dd * m + beta * du * (Fraction(interval, 2) + m)
    return {
        "1oo1": (du + dd) * t1,
        "2oo2": 2 * (du + dd) * t1,
        "1oo2": 2 * x**2 * t1 * t2 + common,
        "2oo3": 6 * x**2 * t1 * t2 + common,
        "1oo3": 6 * x**3 * t1 * t2 * t3 + common,
    }[voting]


def counts(subsystem, scheme):
    listed = range(subsystem.get("required", 1), subsystem["max_units"] + 1)
    skipped = {"majority": (2, 4), "tmr_spares": (2,)}.get(scheme["type"], ())
    return [n for n in listed if n not in skipped]


@cache
def _available_options(text):
    subsystem, found = json.loads(text), []
    for scheme, part in itertools.product(subsystem["schemes"], subsystem["parts"]):
        stocks = range(subsystem["max_shelf_spares"] + 1) if "lead_time_hours" in part else [0]
        upgrade = part.get("upgrade", {"max_steps": 0, "cost_factor": 0})
        for n, stock, steps in itertools.product(
            counts(subsystem, scheme), stocks, range(upgrade["max_steps"] + 1)
        ):
            down, repairs = long_run(subsystem, scheme, part, n, stock, steps)
            spare = part.get("spare_uses", part["uses"])["cost"]
            cost = (n * part["uses"]["cost"] + stock * spare) * (1 + steps * upgrade["cost_factor"])
            running = n * part["yearly_cost"] + 8760 * repairs * part["repair_cost"]
            found.append((float(down), cost, float(running)))
    return found


def available_designs(subsystems, first_two_in_parallel):
    """Each design's unavailability, cost and running cost."""
    for design in itertools.product(*(_available_options(json.dumps(s)) for s in subsystems)):
        down, cost, running = zip(*design, strict=True)
        down = (down[0] * down[1], *down[2:]) if first_two_in_parallel else down
        yield -math.expm1(sum(math.log1p(-u) for u in down)), sum(cost), sum(running)
