"""`cgm.verify`."""

from dataclasses import dataclass, replace
from os import fsdecode
from typing import Any

import numpy as np

from cgm.algorithms.verification.driver import AGAINST, CERTIFICATES, Listed, check
from cgm.algorithms.verification.verdict import Verdict
from cgm.api.call import Call, Dealt
from cgm.api.certificate_door import Converter, is_path, read_certificate
from cgm.api.embedding import Embedding
from cgm.api.results import Result
from cgm.api.witness import Witness
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.errors import InputError
from cgm.graph.build import build_graph
from cgm.graph.types import EdgeList, Graph
from cgm.io.options import ReadOptions
from cgm.primitives.scan import previous


@dataclass(frozen=True, eq=False)
class Verification(Result):
    """The answer of `verify`, the same on all ranks. It is true if the certificate is valid."""

    valid: bool
    reason: str  #: what was checked, or the fault
    proves: str | None  #: if valid: "planar", "not planar", "outerplanar" or "not outerplanar"
    kind: str | None  #: what a valid witness subdivides: "K5", "K3,3", "K4" or "K2,3"
    branch_vertices: tuple[Any, ...]  #: of a valid witness

    def __bool__(self) -> bool:
        return self.valid


def verify(
    graph: Any,
    embedding: Any = None,
    witness: Any = None,
    order: Any = None,
    *,
    against: str | None = None,
    **options: Any,
) -> Verification:
    """Check one certificate against a graph, without the code that finds certificates.

    Each is a path, or what `planarity` or `outerplanarity` returned. An `embedding` may also be a networkx
    PlanarEmbedding or a dict of each vertex's neighbours in cyclic order, a `witness` pairs of vertices or a
    networkx graph, and an `order` any sequence. With `comm=`, each rank passes its share, or the same path.

    A subdivided K4 or K2,3 rules out only outerplanarity, and is rejected with `against="planarity"`. `graph`
    and `options` are as for `planarity`. Linear time on one rank, and O(log p) supersteps on p.

    >>> import cgm
    >>> k4 = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> cgm.verify(k4, embedding=cgm.planarity(k4).embedding).proves
    'planar'
    >>> result = cgm.verify(k4, order=[0, 1, 2, 3])
    >>> result.valid, result.reason
    (False, 'the edges (0, 2) and (1, 3) cross')
    """
    call = Call(graph, options)
    converter = Converter(call.source.nodes)
    with call.checking():
        given = zip(CERTIFICATES, (embedding, witness, order), strict=True)
        params = _parameters(converter, {what: x for what, x in given if x is not None}, against)
    limits = {key: options[key] for key in ("max_line_bytes", "max_expansion") if key in options}
    outcome = call.run(_program, spmd=call.spmd, limits=limits, **params)
    verdict = Verdict(**outcome["verdict"])
    names = converter.nodes(verdict.names)
    branches = tuple(names) if verdict.kind else ()
    valid = verdict.proves is not None
    return Verification(
        valid, verdict.reason(names), verdict.proves, verdict.kind, branches, **outcome.common
    )


def _parameters(converter: Converter, given: dict[str, Any], against: str | None) -> dict[str, Any]:
    if len(given) != 1:
        raise InputError("give exactly one of embedding, witness and order")
    ((what, certificate),) = given.items()
    if against is not None and (against not in AGAINST or what != "witness"):
        raise InputError(f"against goes with a witness, and is {' or '.join(map(repr, AGAINST))}")
    params: dict[str, Any] = {"what": what, "against": against}
    if is_path(certificate):
        return params | {"path": fsdecode(certificate)}
    if isinstance(certificate, Witness):
        params["claim"] = str(certificate.kind)
    params["sliced"] = isinstance(certificate, Embedding) and certificate._share_labels is not None
    columns = converter.columns(what, certificate)
    return params | {f"column_{i}": Dealt(column) for i, column in enumerate(columns)}


def _program(
    comm: Comm,
    edges: EdgeList,
    spmd: bool,
    limits: dict[str, int],
    what: str,
    against: str | None,
    path: str | None = None,
    claim: str | None = None,
    sliced: bool = False,
    **columns: Array,
) -> dict[str, Any]:
    if spmd:
        _require_same(comm, what, against, path, claim, sliced)
    graph = build_graph(comm, edges)
    if path is None:
        listed = Listed(what, tuple(columns.values()), claim=claim)
        listed = _without_resumed_row(comm, graph, listed) if spmd and sliced else listed
    else:
        with comm.phase("certificate"):
            listed = read_certificate(comm, what, path, ReadOptions(**limits))  # type: ignore[arg-type]
    return {"verdict": vars(check(comm, graph, listed, against))}


def _require_same(comm: Comm, *form: Any) -> None:
    from zlib import crc32

    if len(np.unique(comm.allgather(crc32(ascii(form).encode())))) > 1:
        raise InputError("all ranks must pass the same path, or their shares of one certificate")


def _without_resumed_row(comm: Comm, graph: Graph, listed: Listed) -> Listed:
    """A row that spans slices of an embedding is in each of them, but lists its vertex only once."""
    vertices, *darts = listed.columns
    ends = graph.labels.vertices(comm, np.concatenate([vertices[:1], vertices[-1:]]))
    resumed = (previous(comm, ends, -1)[:1] == ends[:1]) & (ends[:1] >= 0)
    return replace(listed, columns=(vertices[int(resumed.any()) :], *darts))
