"""Reads graph files on the thread back end, and gives what a user would see."""

import warnings
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest

from cgm.bsp.threads import run_threads
from cgm.errors import InputError
from cgm.io.options import ReadOptions
from cgm.io.reading import read_edges

SAMPLES = Path(__file__).resolve().parents[1] / "io" / "samples"


class Read(NamedTuple):
    rows: list  # pairs of names, in the file's order
    declared: range | None
    directed: bool
    warnings: list  # without the file's name


def saved(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def _read(path, ranks, options):
    def program(comm):
        edges = read_edges(comm, path, ReadOptions(**options))
        names = edges.ends if edges.labels is None else edges.labels.names(comm, edges.ends)
        return list(map(tuple, names.tolist())), edges.declared, edges.directed

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            shares = run_threads(ranks, program)
        except InputError as error:
            assert str(error).startswith(str(path)) or "unknown" in str(error)
            return str(error).removeprefix(str(path))
    assert all(share[1:] == shares[0][1:] for share in shares)
    said = [str(warning.message).removeprefix(str(path)) for warning in caught]
    return Read([row for share in shares for row in share[0]], *shares[0][1:], said)


@contextmanager
def small_blocks(size=48):
    """Makes a file of a few lines go the way of a large one: in many chunks, and on every rank."""
    with mock.patch("cgm.io.source.BLOCK_BYTES", size), mock.patch("cgm.io.compression.BLOCK_BYTES", size):
        yield


def outcome(path, ranks=3, block=48, **options):
    """A Read, or the refusal after the file's name. It must be the same at one rank and at several."""
    alone = _read(path, 1, options)
    with small_blocks(block):
        assert _read(path, ranks, options) == alone
    return alone


def read(path, **options):
    result = outcome(path, **options)
    if isinstance(result, str):
        pytest.fail(f"refused{result}")
    return result


def refusal(path, **options):
    result = outcome(path, **options)
    assert isinstance(result, str), result
    return result


def undirected(rows):
    return {frozenset(row) for row in rows}
