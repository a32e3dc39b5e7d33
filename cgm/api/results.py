"""What the results of all public functions have in common."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Cost


def frozen(array: Array) -> Array:
    """A view that cannot be made writeable again. The array must not be the caller's."""
    base = array
    while isinstance(base, np.ndarray):
        base.flags.writeable = False
        base = base.base  # type: ignore[assignment]
    return array.view()


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The base of every result. Build one with `**outcome.common`."""

    route: tuple[str, ...]  #: the stages that ran
    cost: Cost = field(repr=False)


@dataclass(frozen=True, eq=False)
class Lists:
    """Many lists in two arrays: list i is `values[offsets[i]:offsets[i + 1]]`.

    >>> lists = Lists(np.array([0, 2, 3]), np.array([7, 8, 9]))
    >>> len(lists), lists[1], lists.tolist()
    (2, array([9]), [[7, 8], [9]])
    """

    offsets: Array
    values: Array

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Array:
        index = range(len(self))[index]
        return self.values[self.offsets[index] : self.offsets[index + 1]]

    def __iter__(self) -> Iterator[Array]:
        return map(self.__getitem__, range(len(self)))

    def tolist(self) -> list[list[object]]:
        """The same as Python lists."""
        values, offsets = self.values.tolist(), self.offsets.tolist()
        return [values[start:stop] for start, stop in zip(offsets, offsets[1:], strict=False)]
