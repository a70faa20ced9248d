"""Reference answers by enumeration in high precision. Shares no code with the engine.

A scheme is taken straight from its list of stage rates, and solved as a Markov chain by
uniformisation. Mixed parts are solved by listing which units work.
"""

import itertools
import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import mpmath

mp = mpmath.MPContext()
mp.dps = 170
# Losses are whole multiples of this, and equal when within SAME of each other.
SCALE, SAME = 10**150, 10**10
VOTING = ("tmr_spares", "tmr_simplex", "majority")


def exact(value):
    return Fraction(str(value))


def real(value):
    return mp.mpf(str(value))


def stage_rates(scheme, n, k):
    kind, alpha = scheme["type"], real(scheme.get("dormancy", 1))
    if n == k:
        return [k]
    return {
        "active": list(range(n, k - 1, -1)),
        "cold_standby": [k] * (n - k + 1),
        "warm_standby": [k + j * alpha for j in range(n - k, -1, -1)],
        "hot_spare": [k + 1] * (n - k) + [k],
        "warm_spare": [k + alpha] * (n - k) + [k],
        "tmr_spares": [3] * (n - 2) + [2],
        "tmr_simplex": [3] * (n - 2) + [1],
        "majority": [3, 2] if n == 3 else [5, 4, 3],
    }[kind]


@cache
def stage_chances(rates, x):
    """The chance of being in each stage at x."""
    fastest = mp.mpf(max(rates))
    leaves = [rate / fastest for rate in rates]
    state, total = [mp.one] + [mp.zero] * (len(rates) - 1), [mp.zero] * len(rates)
    weight, jumps = mp.exp(-fastest * x), 0
    while weight > mp.eps * total[0] or jumps <= fastest * x:
        total = [t + weight * s for t, s in zip(total, state, strict=True)]
        moved = [s * leave for s, leave in zip(state, leaves, strict=True)]
        state = [s - out + into for s, out, into in zip(state, moved, [0, *moved], strict=False)]
        jumps += 1
        weight *= fastest * x / jumps
    return total


def unit_reliability(part, hours):
    if "reliability" in part:
        return real(part["reliability"])
    if "failure_probability" in part:
        return 1 - real(part["failure_probability"])
    if "weibull" in part or "erlang" in part:
        return 1 - sum_of_lives_fails(part, hours, 1)
    per_hour = {"failure_rate": 1, "fpmh": real("1e-6"), "fit": real("1e-9")}
    rate = sum(real(part[key]) * unit for key, unit in per_hour.items() if key in part)
    rate = 1 / real(part["mtbf_hours"]) if "mtbf_hours" in part else rate
    duty = real(part.get("duty_cycle", 1))
    return mp.exp(-rate * (duty + (1 - duty) * real(part.get("dormant_factor", 0))) * real(hours))


def sum_of_lives_fails(part, hours, n, terms=60):
    """The chance that n lives in a row end before the mission does."""
    if n == 0:
        return mp.one
    if "erlang" in part:
        shape, rate = part["erlang"]["shape"], real(part["erlang"]["rate"])
        return mp.gammainc(n * shape, 0, rate * real(hours), regularized=True)
    shape = real(part["weibull"]["shape"])
    x = (real(hours) / real(part["weibull"]["scale_hours"])) ** shape
    if n == 1:
        return 1 - mp.exp(-x)
    series = _weibull_series(shape, n, terms)
    return mp.fsum(c * x**j / mp.gamma(j * shape + 1) for j, c in enumerate(series))


@cache
def _weibull_series(shape, n, terms):
    """The Laplace transform of one life is a power series in s^-shape; n lives are its power."""
    if n == 1:
        return [0] + [
            -((-1) ** j) * mp.gamma(j * shape + 1) / mp.factorial(j) for j in range(1, terms)
        ]
    one, fewer = _weibull_series(shape, 1, terms), _weibull_series(shape, n - 1, terms)
    return [mp.fdot(one[: j + 1], fewer[j::-1]) for j in range(terms)]


def scheme_reliability(subsystem, scheme, part, n, steps=0, hours=None):
    k, beta = subsystem.get("required", 1), real(subsystem.get("common_cause", 0))
    r = 1 - (1 - unit_reliability(part, hours)) / 2**steps
    x = -mp.log(r) * (1 - beta)
    if scheme["type"] == "cold_standby" and ("weibull" in part or "erlang" in part):
        fails = [sum_of_lives_fails(part, hours, j) for j in range(n + 1)]
        chances = [a - b for a, b in itertools.pairwise(fails)]
    else:
        chances = stage_chances(tuple(stage_rates(scheme, n, k)), x)
    switch = real(scheme.get("switch_reliability", 1))
    shared = scheme.get("switch_mode") == "shared"
    works = mp.fsum(p * switch ** (min(j, 1) if shared else j) for j, p in enumerate(chances))
    factor = real(scheme.get("voter_factor", "inf"))
    if scheme["type"] == "majority" and n == 5:
        factor = real(scheme["voter_factor_5"]) if "voter_factor_5" in scheme else factor / 2
    return r**beta * works * (mp.exp(-x / factor) if n > k else 1)


def mixed_reliability(reliabilities, k):
    return mp.fsum(
        mp.fprod(r if up else 1 - r for r, up in zip(reliabilities, ups, strict=True))
        for ups in itertools.product((0, 1), repeat=len(reliabilities))
        if sum(ups) >= k
    )


class Option(NamedTuple):
    loss: int
    uses: tuple


def resources_of(document):
    users = [u for s in document["subsystems"] for u in s["parts"] + s.get("schemes", [])]
    return sorted({name for user in users for name in user.get("uses", {})})


def options_of(document, subsystem):
    hours, k = document.get("mission_hours"), subsystem.get("required", 1)
    factors, resources = subsystem.get("unit_factors", {}), resources_of(document)
    most = min([subsystem["max_units"], *map(len, factors.values())])
    for scheme, n in itertools.product(
        subsystem.get("schemes", [{"type": "active"}]),
        range(subsystem.get("min_units", k), most + 1),
    ):
        if (scheme["type"] in VOTING and n == 2) or (
            scheme["type"] == "majority" and n not in (1, 3, 5)
        ):
            continue

        def option(reliability, use, scheme=scheme, n=n):
            overhead = scheme.get("uses", {}) if n > k else {}
            uses = tuple(use(name) + exact(overhead.get(name, 0)) for name in resources)
            return Option(int(-mp.log(reliability) * SCALE), uses)

        if subsystem.get("mixing"):
            for mix in itertools.combinations_with_replacement(subsystem["parts"], n):
                works = mixed_reliability([unit_reliability(part, hours) for part in mix], k)
                yield option(works, lambda name, mix=mix: sum(_unit_use(p, name, 0) for p in mix))
            continue
        for part in subsystem["parts"]:
            for steps in range(part.get("upgrade", {}).get("max_steps", 0) + 1):
                times = {name: exact(listed[n - 1]) for name, listed in factors.items()}
                uses = {
                    name: _unit_use(part, name, steps) * times.get(name, n) for name in resources
                }
                yield option(scheme_reliability(subsystem, scheme, part, n, steps, hours), uses.get)


def _unit_use(part, name, steps):
    use = exact(part.get("uses", {}).get(name, 0))
    if name != "cost" or not steps:
        return use
    factor, compound = (
        exact(part["upgrade"]["cost_factor"]),
        part["upgrade"].get("growth") == "compound",
    )
    return use * ((1 + factor) ** steps if compound else 1 + steps * factor)


class Design(NamedTuple):
    loss: int
    totals: dict

    @property
    def failure(self):
        return float(-mp.expm1(-mp.mpf(self.loss) / SCALE)) if self.loss > SAME else 0.0


def all_designs(document):
    """Every design, whatever the limits. Copies of a subsystem count in any order as one."""
    resources = resources_of(document)
    partial = [Option(0, (0,) * len(resources))]
    for subsystem in document["subsystems"]:
        picks = itertools.combinations_with_replacement(
            list(options_of(document, subsystem)), subsystem.get("repeat", 1)
        )
        whole = [_added(copies) for copies in picks]
        partial = [_added(pair) for pair in itertools.product(partial, whole)]
    return [Design(loss, dict(zip(resources, uses, strict=True))) for loss, uses in partial]


def _added(options):
    uses = zip(*(option.uses for option in options), strict=True)
    return Option(sum(option.loss for option in options), tuple(map(sum, uses)))


def feasible(document, designs):
    goal, limits = (
        document.get("goal", {}),
        {n: exact(v) for n, v in document.get("limits", {}).items()},
    )
    allowed = math.inf
    if "minimize" in goal:
        target = (
            real(goal["reliability"])
            if "reliability" in goal
            else 1 - real(goal["failure_probability"])
        )
        allowed = int(-mp.log(target) * SCALE) + SAME
    return [
        d for d in designs if d.loss <= allowed and all(d.totals[n] <= v for n, v in limits.items())
    ]


def optimum(document, designs=None):
    """The best design under the tie rules, or None."""
    designs = feasible(document, all_designs(document) if designs is None else designs)
    if not designs:
        return None
    if minimized := document.get("goal", {}).get("minimize"):
        return min(designs, key=lambda d: (d.totals[minimized], d.loss))
    least, tie = min(d.loss for d in designs), tie_resource(document)
    return min((d for d in designs if d.loss <= least + SAME), key=lambda d: d.totals.get(tie, 0))


def tie_resource(document):
    return (
        "cost"
        if "cost" in resources_of(document)
        else min(document.get("limits", {}), default=None)
    )
