"""Rules that tie the keys of one part together."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from solvers.documents.measure_keys import DOUBTING_MEASURES, refused_keys
from solvers.documents.parts import (
    CONSTANT_RATE_KEYS,
    FAILURE_KEYS,
    LIFE_KEYS,
    MEASURE_FAILURE_KEYS,
)
from solvers.validation.nodes import Breach, Node, given, members, number, objects, under
from solvers.vocabulary import join_words

_COMPONENT_WAYS = tuple(key for key in FAILURE_KEYS if key not in (*LIFE_KEYS, "field_data"))
WAYS_TO_FAIL = {
    "reliability": FAILURE_KEYS,
    "reliability_with_repair": FAILURE_KEYS,
    "availability": (*CONSTANT_RATE_KEYS, *LIFE_KEYS, "components", "availability"),
    "pfd": ("fit_du",),
}


@cache
def _offered(keys: tuple[str, ...], measure: str) -> list[str]:
    return [key for key in keys if key in WAYS_TO_FAIL[measure]]


def _ways_to_fail(part: Node, measure: str, *, component: bool) -> Iterator[Breach]:
    keys = _COMPONENT_WAYS if component else (*FAILURE_KEYS, *MEASURE_FAILURE_KEYS)
    offered = _offered(keys, measure)
    ways = given(part, *keys)
    if not ways:
        choice = f"one of {', '.join(offered)}" if len(offered) > 1 else "".join(offered)
        yield Breach((), f"needs a way to fail: {choice}", missing=True)
    elif len(ways) == 1 and ways[0] not in offered and offered:
        own = MEASURE_FAILURE_KEYS.get(ways[0])
        cure = f'it needs the measure "{own}"' if own else f"give {' or '.join(offered)}"
        yield Breach((ways[0],), f"is no way to fail under {measure}; {cure}")
    elif len(ways) > 1:
        yield Breach((), f"takes exactly one way to fail, but has {join_words(ways)}")
    elif ways[0] not in CONSTANT_RATE_KEYS:
        for key in given(part, "duty_cycle", "dormant_factor"):
            rates = [way for way in CONSTANT_RATE_KEYS if way in keys]
            yield Breach((key,), f"goes only with {', '.join(rates)}")
    for i, piece in objects(part, "components") if measure != "pfd" else ():
        yield from under(("components", i), _ways_to_fail(piece, measure, component=True))


def part_breaches(part: Node, measure: str) -> Iterator[Breach]:
    yield from _ways_to_fail(part, measure, component=False)
    yield from _doubt(part, measure)
    span = members(part, "reliability")
    low, high = number(span, "min"), number(span, "max")
    if low and high and low > high:
        yield Breach(("reliability", "max"), f"must be at least min, {low}")
    for name, use in members(part, "uses").items():
        if isinstance(use, dict):
            yield from under(("uses", name), _curve(use, ranged=bool(span)))


def _doubt(part: Node, measure: str) -> Iterator[Breach]:
    for key in given(part, *refused_keys(measure)):
        message = f"cannot be used under {measure}; means over doubtful data are worked out "
        yield Breach((key,), message + f"only for {join_words(list(DOUBTING_MEASURES))}")
    if part.get("error_factor") is None:
        return
    clashes = {
        "field_data, whose count and hours already say how sure the rate is": given(
            part, "field_data"
        ),
        "a Weibull or Erlang life, which has no one rate to doubt": given(part, *LIFE_KEYS),
        "a reliability range, whose value is chosen and not measured": members(part, "reliability"),
    }
    for what in filter(clashes.get, clashes):
        yield Breach(("error_factor",), f"cannot be used with {what}")


def _curve(curve: Node, *, ranged: bool) -> Iterator[Breach]:
    if not ranged:
        yield Breach((), 'must be a number; a curve needs "reliability": {"min", "max"}')
    elif curve.get("curve") in ("sinh", "power", "mttf", "mettas"):
        keys = ["exponent", "feasibility"]
        wanted, other = reversed(keys) if curve["curve"] == "mettas" else keys
        if not given(curve, wanted):
            yield Breach((wanted,), "is missing", missing=True)
        if given(curve, other):
            yield Breach((other,), f"does not go with the {curve['curve']} curve")
