"""Means over a draw, by the trapezoid rule in its logarithm u.

The rule's error is about exp(-2πy / step) times the integrand's growth at a distance y from the
real axis. Both that growth and the place of the integrand's mass have simple bounds, so each mean
gets its own step and ends without any trial, and does not depend on what is worked out beside it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solvers.base.arrays import Floats, Ints, spread
from solvers.base.clock import checkpoint
from solvers.reliability.precise import Context, Number

# The relative error is about exp(-depth). The first keeps a loss well within `LOSS_ERROR`.
DEPTH, PRECISE_DEPTH = 30.0, 46.0
# exp(-h) grows without bound from π/2 on.
WIDEST_STRIP = 1.35
# Further out, a normal density has left the range of a float.
_MOST_DEVIATIONS = 39.0
# Batches of this size stay in the processor's cache.
_NODES_AT_ONCE = 30_000


class Integrand(NamedTuple):
    """The law of each draw m, and bounds on what is averaged over it."""

    sigma: Floats
    shape: Floats
    order: Floats  # The chance of failing grows no faster than m to this power,
    hazard: Floats  # and has all but stopped growing once m times this passes the order
    pull: Floats  # The chance of working falls no faster than exp(-pull·m)
    strip: Floats | float = WIDEST_STRIP  # No pole is nearer than this to the real axis of u


class Lattice(NamedTuple):
    """Per mean, the nodes are u = first·step, (first + 1)·step, …"""

    step: Floats
    first: Ints
    size: Ints


def lattice_of(of: Integrand, depth: float = DEPTH) -> Lattice:
    is_gamma = of.shape > 0
    lognormal = _lognormal_extent(of._replace(sigma=np.where(is_gamma, 1, of.sigma)), depth)
    gamma = _gamma_extent(of._replace(shape=np.where(is_gamma, of.shape, 1)), depth)
    low, high, normal, stages = np.where(is_gamma, gamma, lognormal)
    # At u + iy a normal density grows by exp(normal·y²/2), and each exponential stage by 1/cos y.
    y = np.minimum(np.sqrt(2 * depth / (normal + 1.5 * stages)), of.strip)
    step = 2 * np.pi * y / (depth + normal * y**2 / 2 - stages * np.log1p(-2 * np.sin(y / 2) ** 2))
    # Rounded down, so that one hazard stated in two ways has the very same nodes.
    digits, exponent = np.frexp(step)
    step = np.ldexp(np.floor(32 * digits) / 32, exponent)
    first, last = np.floor(low / step), np.ceil(high / step)
    return Lattice(step, first.astype(np.int64), (last - first + 1).astype(np.int64))


def _lognormal_extent(of: Integrand, depth: float) -> Floats:
    """The mass of E[mⁿ] lies nσ deviations out, unless failure is certain before that."""
    sigma, reach = of.sigma, np.sqrt(2 * depth)
    centre, pulled = -(sigma**2) / 2, np.log1p(of.pull * sigma**2)
    with np.errstate(divide="ignore"):
        certain = ((np.log(2 * of.order + 2) - np.log(of.hazard) - centre) / sigma).clip(0)
    top = np.minimum(of.order * sigma + reach, np.hypot(certain, reach))
    top = top.clip(sigma + reach, _MOST_DEVIATIONS)
    low, high = centre - pulled - sigma * reach, centre + sigma * top
    return np.array([low, high, (1 + pulled) / sigma**2, of.order])


def _gamma_extent(of: Integrand, depth: float) -> Floats:
    """Times mⁿ, a gamma density is one with a greater shape. Times exp(-m), with a greater rate."""
    below, above = depth / of.shape, depth / (of.shape + of.order)
    low = -np.log1p(of.pull / of.shape) - below - np.minimum(np.sqrt(2 * below), 1)
    high = np.log1p(of.order / of.shape) + np.log1p(above + np.sqrt(2 * above))
    return np.array([low, high, np.zeros_like(low), of.shape + of.order])


def _nodes(of: Integrand, lattice: Lattice, at: Ints) -> tuple[Ints, Floats, Floats]:
    """For these means, each node's position in `at`, its draw, and its weight before scaling."""
    owner, index = spread(lattice.first[at], lattice.size[at])
    u, sigma, shape = index * lattice.step[at][owner], of.sigma[at][owner], of.shape[at][owner]
    normal = (u / np.where(sigma > 0, sigma, 1) + sigma / 2) ** 2 / 2
    return owner, np.exp(u), np.exp(-np.where(shape > 0, shape * (np.expm1(u) - u), normal))


def means(of: Integrand, values: Callable[[Ints, Floats], Floats]) -> Floats:
    """`values(i, m)` has a row per quantity, and a column for the mean i[j] at the draw m[j]."""
    lattice, found = lattice_of(of), []
    for at in _batches(lattice.size):
        checkpoint()
        owner, draw, weight = _nodes(of, lattice, at)
        rows = [np.bincount(owner, row * weight) for row in values(at[owner], draw)]
        found.append(np.array(rows) / np.bincount(owner, weight))
    return np.concatenate(found, axis=1)


def _batches(sizes: Ints) -> Iterator[Ints]:
    batch = sizes.cumsum() // _NODES_AT_ONCE
    yield from np.split(np.arange(len(sizes)), np.diff(batch).nonzero()[0] + 1)


def draws_of(of: Integrand) -> tuple[Floats, Floats]:
    """For one mean: its draws, and weights that add up to 1."""
    _, draw, weight = _nodes(of, lattice_of(of), np.zeros(1, dtype=np.int64))
    return draw, weight / weight.sum()


def precise_draws(ctx: Context, of: Integrand) -> list[tuple[Number, Number]]:
    """The same at high precision. Whatever is equal at every draw then has exactly equal means."""
    step, first, size = (field.item() for field in lattice_of(of, PRECISE_DEPTH))
    sigma, shape = ctx.mpf(of.sigma.item()), ctx.mpf(of.shape.item())
    pairs = []
    for index in range(int(first), int(first + size)):
        draw = ctx.exp(u := index * ctx.mpf(step))
        fall = shape * (draw - 1 - u) if shape else (u / sigma + sigma / 2) ** 2 / 2
        pairs.append((draw, ctx.exp(-fall)))
    whole = ctx.fsum(weight for _, weight in pairs)
    return [(draw, weight / whole) for draw, weight in pairs]
