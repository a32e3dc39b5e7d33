"""From the batches that a parser yields to an even share of the edges on each rank."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from cgm.arrays import Array, offsets_of
from cgm.bsp import Comm, in_order, to_all, to_rank
from cgm.graph.types import EdgeList


class Batch(NamedTuple):
    """Some consecutive edges of a file. Names are integer arrays, or text as `text_labels.pack` gives it."""

    ends: "Array | bytes"  #: shape (k, 2), or 2k packed names
    vertices: "Array | bytes" = b""  #: declared here, and perhaps on no edge


def narrowed(values: Array) -> Array:
    """A copy of some integers, as int32 if they all fit."""
    fits = values.size == 0 or (values.min() >= -(2**31) and values.max() < 2**31 - 1)
    return values.astype(np.int32 if fits else np.int64, order="C")


def _serialised(batch: Batch) -> Array:
    """The width (0 for text) and length of both fields, then their bytes."""
    fields = [field if isinstance(field, bytes) else narrowed(field) for field in batch]
    data = [field if isinstance(field, bytes) else field.tobytes() for field in fields]
    sizes = [getattr(field, "itemsize", 0) for field in fields] + [len(part) for part in data]
    return np.frombuffer(b"".join([np.array(sizes, np.int64).tobytes(), *data]), np.uint8)


def _restored(blob: Array) -> Batch:
    *widths, length, _ = np.frombuffer(blob[:32].tobytes(), np.int64).tolist()
    data = blob[32 : 32 + length].tobytes(), blob[32 + length :].tobytes()
    ends, vertices = (np.frombuffer(d, f"i{w}") if w else d for d, w in zip(data, widths, strict=True))
    return Batch(ends if isinstance(ends, bytes) else ends.reshape(-1, 2), vertices)


def deal(comm: Comm, batches: Iterable[Batch]) -> list[Batch]:
    """Iterate on rank 0 alone, and give each rank an equal number of consecutive batches.

    The total is unknown until the end, so batches first go round the ranks in turn and then move once more.
    Two supersteps per batch; rank 0 holds no more than its share and one batch.
    """
    if comm.size == 1:
        return list(batches)
    supply = iter(batches if comm.rank == 0 else ())
    nothing = np.empty(0, np.uint8)
    held: list[Array] = []
    count = 0
    while True:
        with comm.agreed():
            batch = next(supply, None)
        blob = nothing if batch is None else _serialised(batch)
        more = np.ones(int(batch is not None), np.uint8)
        going_on, arrived = comm.exchange(to_all(more), to_rank(count % comm.size, blob))
        if not len(going_on[0]):
            break
        if len(arrived[0]):
            held.append(arrived[0])
        count += 1

    numbers = comm.rank + comm.size * np.arange(len(held))
    homes = numbers * comm.size // max(count, 1)
    lengths = np.array([len(blob) for blob in held], np.int64)
    blobs = np.concatenate([nothing, *held])
    held.clear()
    (numbers, lengths), (blobs,) = comm.exchange(
        in_order(np.bincount(homes, minlength=comm.size), numbers, lengths),
        in_order(np.bincount(homes, lengths, comm.size), blobs),
    )
    starts = offsets_of(lengths)
    return [_restored(blobs[starts[i] : starts[i + 1]]) for i in np.argsort(numbers)]


def even_shares(comm: Comm, rows: Array) -> Array:
    """The same rows in the same order, moved if some rank has an eighth more than its share."""
    if comm.size == 1:
        return rows
    counts = comm.allgather(len(rows))[:, 0]
    total, first = int(counts.sum()), int(counts[: comm.rank].sum())
    if counts.max() <= -(-total // comm.size) * 9 // 8:
        return rows
    bounds = np.arange(comm.size + 1) * total // comm.size
    return comm.exchange(in_order(np.diff(bounds.clip(first, first + len(rows))), rows))[0][0]


def joined(parts: list[Any], dtype: Any) -> Array:
    """The integers of some arrays, flat. It empties the list as it goes, so that memory is not doubled."""
    result = np.empty(sum(part.size for part in parts if len(part)), dtype)
    stop = len(result)
    while parts:
        if len(part := parts.pop()):
            result[stop - part.size : stop] = part.reshape(-1)
            stop -= part.size
    return result


def agreed_type(comm: Comm, fields: Iterable["Array | bytes"]) -> Any:
    """The type that holds all ranks' fields: int32, int64, or `bytes` for text."""
    widths = (16 if isinstance(field, bytes) else field.itemsize for field in fields if len(field))
    width = comm.max(max(widths, default=4))
    return bytes if width == 16 else np.int64 if width == 8 else np.int32


def integers_of(comm: Comm, batches: list[Batch]) -> Array:
    """The `vertices` of batches that carry plain integers in them, flat. It empties the list."""
    parts = [batch.vertices for batch in batches]
    batches.clear()
    return joined(parts, agreed_type(comm, parts))


def assemble(
    comm: Comm, batches: list[Batch], declared: range | None = None, directed: bool = False
) -> EdgeList:
    """Join each rank's batches, which follow each other in rank order. It empties the list.

    If any name is text then all are. O(1) supersteps.
    """
    dtype = agreed_type(comm, (field for batch in batches for field in batch))
    if dtype is bytes:
        from cgm.graph.text_labels import number_names

        fields = [field for batch in batches for field in (batch.vertices, batch.ends)]
        batches.clear()
        numbers, labels = number_names(comm, fields)
        ends = joined(numbers[1::2], labels.id_type).reshape(-1, 2)
        return EdgeList(even_shares(comm, ends), range(labels.count), directed, labels)

    parts, lone = [batch.ends for batch in batches], [batch.vertices for batch in batches]
    batches.clear()
    ends, vertices = even_shares(comm, joined(parts, dtype).reshape(-1, 2)), joined(lone, dtype)
    if declared is not None or not comm.any(len(vertices)):
        return EdgeList(ends, declared, directed)

    from cgm.graph.build import dense_edges

    loops = even_shares(comm, vertices).repeat(2).reshape(-1, 2)  # a loop makes its vertex occur
    dense = dense_edges(comm, EdgeList(np.concatenate([ends, loops])))
    return EdgeList(dense.ends[: len(ends)], dense.declared, directed, dense.labels)
