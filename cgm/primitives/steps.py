"""Lets independent collectives share their supersteps.

A primitive is written as a generator of *steps*: it yields the parcels of a superstep and is sent their
inboxes. Calling it runs it alone, and `together` runs several side by side.
"""

from collections.abc import Callable, Generator
from functools import update_wrapper
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from cgm.bsp import Comm, Inbox, Parcel

T = TypeVar("T")
P = ParamSpec("P")

Steps = Generator[list[Parcel], list[Inbox], T]


def run(comm: Comm, steps: Steps[T]) -> T:
    """Carry out the supersteps of one collective."""
    try:
        parcels = next(steps)
        while True:
            # Neither list is kept here, so the collective decides how long its arrays live.
            parcels = steps.send(_deliver(comm, parcels))
    except StopIteration as finished:
        return finished.value


def _deliver(comm: Comm, parcels: list[Parcel]) -> list[Inbox]:
    inboxes = comm.exchange(*parcels)
    parcels.clear()
    return inboxes


class collective(Generic[P, T]):
    """Makes a generator of steps callable like a function. The generator itself remains as `.steps`."""

    def __init__(self, steps: Callable[Concatenate[Comm, P], Steps[T]]) -> None:
        self.steps = steps
        update_wrapper(self, steps)

    def __call__(self, comm: Comm, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return run(comm, self.steps(comm, *args, **kwargs))


def fused(*programs: Steps[Any]) -> Steps[list[Any]]:
    """The steps of several collectives side by side, as many as the longest has. Returns their results."""
    results: list[Any] = [None] * len(programs)
    waiting: dict[int, Any] = dict.fromkeys(range(len(programs)))  # what each unfinished one is sent next
    while True:
        parcels: list[Parcel] = []
        parts = {}
        for i in list(waiting):
            start = len(parcels)
            try:
                parcels += programs[i].send(waiting.pop(i))
                parts[i] = slice(start, len(parcels))
            except StopIteration as finished:
                results[i] = finished.value
        if not parts:
            return results
        inboxes = yield parcels
        waiting = {i: inboxes[part] for i, part in parts.items()}
        del inboxes


def together(comm: Comm, *programs: Steps[Any]) -> list[Any]:
    """Run several collectives in the supersteps of the longest, and return their results."""
    return run(comm, fused(*programs))


def carry(parcel: Parcel) -> Steps[Inbox]:
    """One parcel as a collective, so that it can travel with others."""
    return (yield [parcel])[0]
