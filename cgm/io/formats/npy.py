"""NumPy arrays of shape (m, 2). Only the header is interpreted; nothing is unpickled."""

import io
from collections.abc import Callable, Iterator
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.graph.types import EdgeList
from cgm.io.batches import Batch, deal, even_shares, integers_of, narrowed
from cgm.io.output import write_parts
from cgm.io.source import Source

ROWS = 2**16  #: read at a time


def read_header(file: BinaryIO) -> tuple[tuple[int, ...], bool, "np.dtype[Any]"]:
    """An array's shape, whether it is stored by columns, and its type. Raises ValueError."""
    from numpy.lib import format as npy

    try:
        major, _ = npy.read_magic(file)
        shape, by_columns, dtype = (npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0)(
            file
        )
    except (TokenError, SyntaxError, TypeError, IndexError, RecursionError, OverflowError) as error:
        raise ValueError("the header cannot be parsed") from error
    if min(shape, default=0) < 0:
        raise ValueError("the shape is negative")
    return shape, by_columns, dtype


def header(dtype: Any, shape: tuple[int, ...]) -> bytes:
    """What comes before an array's data."""
    from numpy.lib import format as npy

    file = io.BytesIO()
    npy.write_array_header_1_0(file, {"descr": np.dtype(dtype).str, "fortran_order": False, "shape": shape})
    return file.getvalue()


def _as_ids(source: Source, values: Array, first: int) -> Array:
    """Rows of any numeric type as integers. `first` is the index of the first row."""
    if values.dtype.kind == "f":
        with np.errstate(invalid="ignore"):
            exact = 2.0 ** (min(np.finfo(values.dtype).nmant, 62) + 1)
            good = (values == np.floor(values)) & (np.abs(values).astype(np.float64) <= exact)
    elif values.dtype.kind == "u":
        good = values <= np.uint64(2**63 - 1)
    else:
        return narrowed(values)
    if not good.all():
        row, column = np.argwhere(~good)[0]
        raise source.error(f"row {first + row} holds {values[row, column]}, which is not an exact 64-bit id")
    return narrowed(values.astype(np.int64))


def _layout(source: Source, columns: int) -> tuple[int, int, bool, "np.dtype[Any]", int]:
    """The rows, their width, whether they are stored by columns, the type, and where the data starts."""
    head = io.BytesIO(source.head)
    try:
        shape, by_columns, dtype = read_header(head)
    except ValueError as error:
        raise source.error(f"not a valid .npy file: {str(error)[:200]}") from None
    if dtype.kind not in "iuf":
        raise source.error(f"expected an array of integers, found one of type {dtype} (nothing is unpickled)")
    rows, width = (0, 2) if shape == (0,) else shape if len(shape) == 2 else (0, 0)
    if columns == 1:
        if not shape or shape[1:] not in ((), (1,)):
            raise source.error(f"expected an array of shape (n,), found {shape}")
        rows, width, by_columns = shape[0], 1, False
    elif width not in (2, 3) or (rows, width) == (3, 3):
        advice = "; transpose it" if len(shape) == 2 and rows == 2 else ""
        raise source.error(f"expected an array of shape (m, 2), found {shape}{advice}")
    elif (rows, width) == (2, 3):
        raise source.error("an array of shape (2, 3) may hold two edges or three; save it as (m, 2)")
    source.check_declared(edges=rows)
    return rows, width, by_columns, dtype, head.tell()


def read(comm: Comm, source: Source) -> EdgeList:
    """Each row is an arc. A third column, such as weights, is ignored."""
    return EdgeList(read_columns(comm, source, 2), directed=True)


def read_columns(comm: Comm, source: Source, columns: int) -> Array:
    """An even share of the rows of an array of ids, with one column or two."""
    rows, width, by_columns, dtype, start = _layout(source, columns)
    size = dtype.itemsize
    truncated = source.error(f"the file is truncated: it does not hold the {rows:,} rows that it declares")

    def batches(fetch: Callable[[int, int], Array], first: int, stop: int) -> Iterator[Batch]:
        for row in range(first, stop, ROWS):
            count = min(ROWS, stop - row)
            if by_columns:
                values = np.stack([fetch(row, count), fetch(rows + row, count)], axis=1)
            else:
                values = fetch(row * width, count * width).reshape(count, width)[:, :2]
            yield Batch(b"", _as_ids(source, values, row))

    def fetch_range(index: int, count: int) -> Array:
        place = start + index * size
        return np.frombuffer(b"".join(source.read_range(place, place + count * size)), dtype)

    if source.divisible:
        if (source.size or 0) < start + rows * width * size:
            raise truncated
        with comm.agreed():
            mine = list(
                batches(fetch_range, rows * comm.rank // comm.size, rows * (comm.rank + 1) // comm.size)
            )
        return integers_of(comm, mine).reshape(-1, columns)

    def streamed() -> Iterator[Batch]:
        """In the order of the file: by columns, that is all tails and then all heads."""
        stream = source.stream()
        stream.read(start)
        step = 1 if by_columns else width
        for column in range(width // step):
            for row in range(0, rows, ROWS):
                length = min(ROWS, rows - row) * step * size
                if len(data := stream.read(length)) < length:
                    raise truncated
                if column < 2:
                    yield Batch(
                        b"", _as_ids(source, np.frombuffer(data, dtype).reshape(-1, step)[:, :2], row)
                    )
        while stream.read(2**16):  # a compressed file's checksum comes last
            pass

    values = integers_of(comm, deal(comm, streamed()))
    return _from_columns(comm, values, rows) if by_columns else even_shares(comm, values.reshape(-1, columns))


def _from_columns(comm: Comm, values: Array, rows: int) -> Array:
    """Pair up the halves of a distributed array that holds all tails and then all heads."""
    index = comm.allgather(len(values))[: comm.rank, 0].sum() + np.arange(len(values))
    (values,) = comm.send(index % max(rows, 1) * comm.size // max(rows, 1), values)
    return np.ascontiguousarray(values.reshape(2, -1).T)


def write(comm: Comm, path: Any, rows: Array) -> None:
    """All ranks' rows as one array."""
    start = header(rows.dtype, (comm.sum(len(rows)), *rows.shape[1:]))
    write_parts(comm, path, [np.ascontiguousarray(rows).reshape(-1).view(np.uint8)], start)
