"""Checks and converts what users pass as a certificate: a file, a result of ours, or plain containers."""

import os
import sys
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from cgm.algorithms.verification.driver import Listed
from cgm.api.door import integers
from cgm.api.embedding import Embedding
from cgm.api.witness import Witness
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.errors import InputError
from cgm.io.options import ReadOptions


def read_certificate(comm: Comm, what: str, path: str, options: ReadOptions) -> Listed:
    """Collective. Of the options, only the limits apply."""
    from cgm.io import certificates

    limits = ReadOptions(max_line_bytes=options.max_line_bytes, max_expansion=options.max_expansion)
    if what == "embedding":
        found = certificates.read_embedding(comm, path, limits)
        return Listed(what, (found.vertices, found.tails, found.heads), found.numbered)
    if what == "witness":
        edges, claim = certificates.read_witness(comm, path, limits)
        return Listed(what, (edges,), claim=claim)
    return Listed(what, (certificates.read_rows(comm, path, 1, limits)[:, 0],))


def is_path(certificate: Any) -> bool:
    return isinstance(certificate, str | bytes | os.PathLike)


class Converter:
    """Turns certificates in memory into columns of names: integers, or `str` objects.

    With a networkx graph's `nodes`, a node is named by its place among them. An object that is no node gets
    a place after them, so that the check finds it unknown and `nodes` still leads back to it.
    """

    def __init__(self, nodes: list[Any] | None) -> None:
        self._places = None if nodes is None else dict(zip(nodes, range(len(nodes)), strict=True))

    def nodes(self, names: list[Any]) -> list[Any]:
        """Names, as the caller knows them."""
        if self._places is None or not names:
            return names
        known = list(self._places)
        return [known[name] for name in names]

    def columns(self, what: str, certificate: Any) -> tuple[Array, ...]:
        """The columns of a `Listed`."""
        networkx = sys.modules.get("networkx")  # loaded if in use
        try:
            if what == "order":
                return (self._names(certificate, "the order"),)
            if what == "witness":
                is_graph = networkx is not None and isinstance(certificate, networkx.Graph)
                return (self._pairs(certificate.edges() if is_graph else certificate),)
            if networkx is not None and isinstance(certificate, networkx.PlanarEmbedding):
                certificate = _rotations(certificate)
            return self._embedding(certificate)
        except TypeError as error:
            raise InputError(f"the {what} is neither a path nor made of vertices: {error}") from None

    def _names(self, vertices: Any, what: str) -> Array:
        if (places := self._places) is not None:
            vertices = vertices.tolist() if isinstance(vertices, np.ndarray) else vertices
            return np.array([places.setdefault(vertex, len(places)) for vertex in vertices], np.int64)
        if not isinstance(vertices, np.ndarray) or vertices.dtype.hasobject:
            vertices = list(vertices)
            if any(issubclass(kind, str) for kind in set(map(type, vertices))):
                return np.fromiter(map(str, vertices), object, len(vertices))
        is_text = isinstance(vertices, np.ndarray) and vertices.dtype.kind in "UT"
        names = vertices.astype(object) if is_text else integers(vertices, what)
        if names.ndim != 1:
            raise InputError(f"{what} must be flat, not of the shape {names.shape}")
        return names

    def _pairs(self, edges: Any) -> Array:
        edges = edges.edges if isinstance(edges, Witness) else edges
        if isinstance(edges, np.ndarray):
            fits, ends = edges.shape[1:] == (2,) or edges.shape == (0,), edges.reshape(-1)
        else:
            edges = list(edges)
            fits, ends = set(map(len, edges)) <= {2}, chain.from_iterable(edges)  # type: ignore[assignment]
        if not fits:
            raise InputError("the witness must be pairs of vertices, of the shape (k, 2)")
        return self._names(ends, "the witness").reshape(-1, 2)

    def _embedding(self, embedding: Any) -> tuple[Array, ...]:
        if isinstance(embedding, Mapping):
            vertices = self._names(embedding.keys(), "the embedding")
            degrees = np.fromiter(map(len, embedding.values()), np.int64, len(vertices))
            heads = self._names(chain.from_iterable(embedding.values()), "the embedding")
            return vertices, vertices.repeat(degrees), heads
        if not isinstance(embedding, Embedding):
            forms = "a path, an Embedding, a networkx PlanarEmbedding or a dict of each vertex's neighbours"
            raise InputError(f"the embedding must be {forms}, not {type(embedding).__name__}")
        vertices = self._names(embedding.labels, "the embedding's labels")
        offsets = integers(embedding.offsets, "the embedding's offsets")
        neighbors = integers(embedding.neighbors, "the embedding's neighbors")
        if offsets.shape != (len(vertices) + 1,) or neighbors.ndim != 1:
            raise InputError("the embedding needs flat arrays, and one more offset than labels")
        if offsets[0] != 0 or offsets[-1] != len(neighbors) or (offsets[1:] < offsets[:-1]).any():
            raise InputError("the embedding's offsets do not rise from 0 to the number of neighbors")
        if embedding._share_labels is not None:
            heads = self._names(embedding.neighbor_labels, "the embedding's neighbor_labels")
            if len(heads) != len(neighbors):
                raise InputError("the embedding needs as many neighbor_labels as neighbors")
        elif len(neighbors) and not 0 <= neighbors.min() <= neighbors.max() < len(vertices):
            raise InputError("a neighbor of the embedding is not an index into its labels")
        else:
            heads = vertices[neighbors]
        return vertices, vertices.repeat(np.diff(offsets)), heads


def _rotations(embedding: Any) -> dict[Any, list[Any]]:
    """The rows of a networkx PlanarEmbedding, whose links need not form cycles."""
    from itertools import islice

    try:
        return {v: list(islice(embedding.neighbors_cw_order(v), len(embedding[v]) + 1)) for v in embedding}
    except KeyError as error:
        raise InputError(f"the PlanarEmbedding has a broken link: {error}") from None
