"""Runs `cgm.planarity` by each of its routes."""

import networkx as nx
import pytest

from tests.support.graphs import assert_embedding, edges_of

K33 = edges_of(nx.complete_bipartite_graph(3, 3))
RUNS = [
    {},
    {"ranks": 3, "backend": "threads", "method": "pq"},
    {"ranks": 3, "backend": "threads", "rank_edges": 0},
]
runs = pytest.mark.parametrize("options", RUNS, ids=["kernel", "pq", "shrink"])


def assert_embeds(result, edges):
    embedding = result.embedding
    assert result and result.witness is None
    assert_embedding(edges, embedding.offsets, embedding.neighbors, embedding.labels)
