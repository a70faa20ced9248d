"""Cold standby of parts that age: the subsystem lives for the sum of its units' lives."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import islice

import numpy as np
import scipy
from numpy.polynomial import chebyshev

from solvers.base.arrays import Floats
from solvers.base.clock import checkpoint
from solvers.base.errors import ProblemError, printable
from solvers.base.tolerances import TINY
from solvers.documents.problem import Part, Scheme
from solvers.reliability.lives import loss_of, unit_hazard
from solvers.reliability.precise import Context, Number, number, poisson_terms
from solvers.schemes.cold_standby import switched_loss

# Two resolutions must agree this closely, relative, before the finer one is used.
CONVOLUTION_TOLERANCE = 1e-10
# Chebyshev nodes, and quadrature points per unit step.
_RESOLUTIONS = ((12, 12), (20, 20), (32, 32), (56, 56), (96, 96), (160, 160))
# Parts of one shape with a hazard under this share one convolution.
_SHARED_HAZARD = 0.5
_NEGLIGIBLE = -700.0
_NO_ERROR = 1e-250


def ages(part: Part) -> bool:
    return bool(part.erlang or (part.weibull and part.weibull.shape != 1))


def standby_loss(
    part: Part, scheme: Scheme, hours: float, units: int, error: float = _NO_ERROR
) -> float:
    return float(standby_table([part], [scheme], hours, units, error)[0][0, -1])


def precise_standby_loss(
    ctx: Context, part: Part, scheme: Scheme, hours: float, units: int
) -> Number:
    if not part.erlang:
        # The convolution has no closed form, so its float is the best that is known.
        return ctx.mpf(standby_loss(part, scheme, hours, units))
    # A unit fails at every `shape`-th event of one Poisson stream.
    stages = poisson_terms(ctx, number(ctx, part.erlang.rate) * number(ctx, hours))
    return switched_loss(
        ctx, scheme, [sum(islice(stages, part.erlang.shape)) for _ in range(units)]
    )


def standby_table(
    parts: list[Part], schemes: list[Scheme], hours: float, most: int, error: float = _NO_ERROR
) -> tuple[Floats, Floats]:
    """For 1 … most units: the loss, and a loss that no larger number of units gets under.

    Each has a row per pair of part and scheme. A convolved chance may be off by `error`, besides
    its relative tolerance.
    """
    exactly, at_least = counts = np.empty((2, len(parts), most))
    if erlang := {row: part.erlang for row, part in enumerate(parts) if part.erlang}:
        shape = np.array([[life.shape] for life in erlang.values()], dtype=float)
        mean = np.array([[life.rate * hours] for life in erlang.values()])
        counts[:, list(erlang)] = _erlang_counts(shape, mean, most)
    for row, part in enumerate(parts):
        if row not in erlang:
            counts[:, row] = _weibull_part_counts(part, hours, most, error)
    switches, fails = np.array([scheme.switch_chances for scheme in schemes]).T[:, :, None]
    shared = np.array([[scheme.switch_mode == "shared"] for scheme in schemes])
    # After j failures: the chance that every switchover has worked, and that one has not.
    failures = np.arange(most + 1)
    works = switches ** np.where(shared, np.minimum(failures, 1), failures)
    breaks = np.zeros_like(works)
    breaks[:, 1:] = fails * np.where(shared, 1, works[:, :-1].cumsum(axis=1))
    unswitched = (breaks[:, :-1] * exactly).cumsum(axis=1)
    survival = (works[:, :-1] * exactly).cumsum(axis=1)
    floor = loss_of(unswitched + breaks[:, 1:] * at_least, survival + works[:, 1:] * at_least)
    return loss_of(unswitched + at_least, survival), floor


def _erlang_counts(shape: Floats, mean: Floats, most: int) -> tuple[Floats, Floats]:
    """The chances of exactly 0 … most - 1 failures in the mission, and of at least 1 … most."""
    stages = shape * np.arange(1.0, most + 1)
    at_least, fewer = scipy.special.gammainc(stages, mean), scipy.special.gammaincc(stages, mean)
    from_above, from_below = -np.diff(at_least, prepend=1), np.diff(fewer, prepend=0)
    return np.where(at_least < 0.5, from_above, from_below).clip(0), at_least


def _weibull_part_counts(
    part: Part, hours: float, most: int, error: float
) -> tuple[Floats, Floats]:
    assert part.weibull
    # A search asks again with other counts, so it shares one result between them.
    rounded_up = 1 << max(most - 1, 7).bit_length() if error == _NO_ERROR else most
    counts = _weibull_counts(part.weibull.shape, unit_hazard(part, hours), rounded_up, error)
    if counts is None:
        raise ProblemError(
            f'The Weibull life of part "{printable(part.name)}" is too extreme for cold standby: '
            f"its convolution does not reach an accuracy of {CONVOLUTION_TOLERANCE:g}."
        )
    return counts[0, :most], counts[1, :most]


@lru_cache(maxsize=4096)
def _weibull_counts(shape: float, hazard: float, most: int, error: float) -> Floats | None:
    if hazard < TINY:
        return np.array([np.arange(most) == 0, np.zeros(most)], dtype=float)
    shared = [(_SHARED_HAZARD, _RESOLUTIONS[:3])] if hazard < _SHARED_HAZARD else []
    powers = math.log(hazard) * (np.arange(most) + np.array([[0], [1]]))
    for top, resolutions in (*shared, (hazard, _RESOLUTIONS)):
        coarse, angle = None, math.acos(2 * math.log1p(hazard) / math.log1p(top) - 1)
        for nodes, density in resolutions:
            series = _convolve(shape, top, most, nodes, density)
            fine, found = np.zeros((2, most)), series.shape[1]
            logs = series @ np.cos(angle * np.arange(nodes)) + powers[:, :found]
            fine[:, :found] = np.exp(np.minimum(logs, 0))
            if coarse is not None and (
                (np.abs(fine - coarse) <= error + CONVOLUTION_TOLERANCE * coarse).all()
            ):
                return fine
            coarse = fine
    return None


@lru_cache(maxsize=512)
def _convolve(shape: float, top: float, most: int, nodes: int, density: int) -> Floats:
    """Add one life at a time, for every hazard up to `top`, until the chances are negligible.

    At hazard x, a chance that takes j failures is x^j times a smooth function of x. The logarithm
    of that function is kept as a Chebyshev series, and each convolution is a tanh-sinh quadrature
    over the share u of the time that the first unit lives. All terms are positive.
    """
    reach = math.asinh(45 / (math.pi * min(shape, 1)))
    t = np.arange(-round(reach * density), round(reach * density) + 1) / density
    log_share, log_rest = scipy.special.log_expit(math.pi * np.sinh([t, -t]))
    log_weight = np.log(shape * math.pi * np.cosh(t) / density) + shape * log_share + log_rest

    span = math.log1p(top)
    grid = np.cos(np.pi * np.arange(nodes) / (nodes - 1))
    x = np.maximum(np.expm1(span * (grid + 1) / 2), TINY)
    to_coefficients = np.linalg.inv(chebyshev.chebvander(grid, nodes - 1))
    left = 2 * np.log1p(x[:, None] * np.exp(shape * log_rest)) / span - 1
    basis = chebyshev.chebvander(left.ravel(), nodes - 1)
    kernel = log_weight - x[:, None] * np.exp(shape * log_share)

    # Row 0 is exactly j failures, with the power j; row 1 is at least j + 1, with that power.
    smooth = np.array([-x, np.log(-np.expm1(-x) / x)])
    series = []
    for j in range(most):
        checkpoint()
        powers = np.array([j, j + 1])
        series.append(smooth @ to_coefficients.T)
        if j + 1 == most or smooth[1, 0] + (j + 1) * math.log(top) < _NEGLIGIBLE:
            break
        terms = (series[-1] @ basis.T).reshape(2, *kernel.shape) + kernel
        terms += (powers[:, None] * shape * log_rest)[:, None, :]
        peak = terms.max(axis=2)
        smooth = peak + np.log(np.exp(terms - peak[:, :, None]).sum(axis=2))
    return np.stack(series, axis=1)
