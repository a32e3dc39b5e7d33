"""What graph6, sparse6 and planar_code share: a file is a series of *codes*, each a whole graph."""

from collections.abc import Iterable

from cgm.bsp import Comm
from cgm.errors import InputError
from cgm.graph.types import EdgeList
from cgm.io.batches import Batch, assemble, narrowed
from cgm.io.source import Source, from_root
from cgm.kernels.graph_codes import Malformed, Reader


def error_at(name: str, binary: bool, record: int, cause: str) -> InputError:
    """An error at a line, or in a binary file at a graph. Both count from 1."""
    return InputError(f"{name}, {'graph' if binary else 'line'} {record}: {cause}")


def read_only_graph(
    comm: Comm,
    source: Source,
    chunks: Iterable[bytes],
    base: int,
    binary: bool = False,
    little_endian: bool = False,
) -> EdgeList:
    """The edges of a file that must hold one code. A code cannot be divided, so rank 0 decodes it."""
    batches: list[Batch] = []

    def decode() -> int:
        vertices = records = 0
        for chunk in chunks:
            reader = Reader(chunk, binary, little_endian)
            try:
                while reader.advance():
                    if batches:
                        raise Malformed("a second graph; `cgm filter` reads files of many graphs")
                    vertices = reader.vertices
                    source.check_declared(vertices, line=None if binary else records + reader.records)
                    batches.append(Batch(narrowed(reader.edge_array() + base)))
            except Malformed as error:
                raise error_at(source.name, binary, records + reader.records, str(error)) from None
            records += reader.records
        if not batches:
            raise source.error("the file holds no graph")
        return vertices

    if comm.size > 1:
        comm.ran("read-on-one-rank")
    vertices = from_root(comm, decode)
    return assemble(comm, batches, range(base, base + vertices))
