"""Families in which a vertex's neighbours follow from its id. Each takes a size and a seed."""

from collections.abc import Callable
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from cgm.arrays import Array
from cgm.graph.permutation import hashed


class Formula(NamedTuple):
    """Each vertex has a few slots, and each edge fills a slot of one of its ends."""

    vertices: int
    slots: int
    heads: Callable[[Array], list[Array]]  #: for each slot, the vertices' other ends, or -1


def _if(condition: Array, heads: Any) -> Array:
    return np.where(condition, heads, -1)


def _rim(v: Array, first: int, n: int) -> Array:
    """The successor on the cycle through `first` to n - 1."""
    return _if(v >= first, np.where(v + 1 < n, v + 1, first))


def path(n: int, seed: int) -> Formula:
    return Formula(n, 1, lambda v: [_if(v + 1 < n, v + 1)])


def cycle(n: int, seed: int) -> Formula:
    return Formula(n, 1, lambda v: [_rim(v, 0, n)])


def star(n: int, seed: int) -> Formula:
    return Formula(n, 1, lambda v: [_if(v > 0, 0)])


def tree(n: int, seed: int) -> Formula:
    return Formula(n, 1, lambda v: [_if(v > 0, (hashed(v, seed) >> 1).view(np.int64) % np.maximum(v, 1))])


def strip(n: int, seed: int) -> Formula:
    return Formula(n, 2, lambda v: [_if(v + 1 < n, v + 1), _if(v + 2 < n, v + 2)])


def fan(n: int, seed: int) -> Formula:
    return Formula(n, 2, lambda v: [_if(v > 0, 0), _if((v > 0) & (v + 1 < n), v + 1)])


def wheel(n: int, seed: int) -> Formula:
    return Formula(n, 2, lambda v: [_if(v > 0, 0), _rim(v, 1, n)])


def k2n(n: int, seed: int) -> Formula:
    return Formula(n, 2, lambda v: [_if(v > 1, 0), _if(v > 1, 1)])


def bipyramid(n: int, seed: int) -> Formula:
    return Formula(n, 3, lambda v: [_if(v > 1, 0), _if(v > 1, 1), _rim(v, 2, n)])


def grid(n: int, seed: int) -> Formula:
    width = isqrt(n - 1) + 1
    return Formula(
        n, 2, lambda v: [_if(((v + 1) % width > 0) & (v + 1 < n), v + 1), _if(v + width < n, v + width)]
    )


def torus(n: int, seed: int) -> Formula:
    width = isqrt(n)
    n -= n % width
    return Formula(n, 2, lambda v: [v - v % width + (v + 1) % width, (v + width) % n])


def prism(n: int, seed: int) -> Formula:
    n -= n % 2
    return Formula(n, 2, lambda v: [_if(v % 2 == 0, v + 1), (v + 2) % n])


def moebius(n: int, seed: int) -> Formula:
    n -= n % 2
    return Formula(n, 2, lambda v: [_if(v % 2 == 0, v + 1), np.where(v + 2 < n, v + 2, n - 1 - v)])


def nested_triangles(n: int, seed: int) -> Formula:
    n -= n % 3
    return Formula(n, 2, lambda v: [v - v % 3 + (v + 1) % 3, _if(v + 3 < n, v + 3)])
