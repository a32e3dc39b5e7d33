"""What graph6, sparse6 and planar_code share: a file is a series of *codes*, each a whole graph."""

from cgm.errors import InputError

SECOND_GRAPH = "a second graph; `cgm filter` reads files of many graphs"


def error_at(name: str, binary: bool, record: int, cause: str) -> InputError:
    """An error at a line, or in a binary file at a graph. Both count from 1."""
    return InputError(f"{name}, {'graph' if binary else 'line'} {record}: {cause}")
