"""Every command as a question about a generated graph, with an independent check of what it writes.

A question's files lie in one folder: `graph.txt`, and the answer in `out.txt`.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx
import numpy as np

from tests.support import digraphs, drawings, graphs, orientations, st_orders, triconnected

PLANAR = ("delaunay", "grid", "apollonian", "prism", "bipyramid", "outerplanar", "series-parallel", "wheel")
PLANAR += ("k2n", "nested-triangles", "tree")
ANY = (*PLANAR, "torus", "moebius", "crossed-delaunay")


class Question(NamedTuple):
    words: str  # of the command line
    check: Callable  # takes the edges, the lines of out.txt and the --json object
    families: tuple[str, ...] = PLANAR
    most_vertices: int = 10**9  # that the check can bear

    @property
    def arguments(self):
        return [*self.words.split(), "--json"]

    def pose(self, folder, family, vertices, seed):
        """Write the input, with edges in random directions, and return them."""
        rng = np.random.default_rng(seed)
        edges = graphs.family(family, min(vertices, self.most_vertices), seed, shuffle=seed % 2 == 1)
        edges = digraphs.orient(edges.astype(np.int64), rng)
        np.savetxt(folder / "graph.txt", edges, "%d")
        if "graphs.g6" in self.words:
            (folder / "graphs.g6").write_bytes(b"".join(map(_code, _small_graphs(edges))))
        (folder / "out.txt").unlink(missing_ok=True)
        return edges

    def judge(self, folder, edges, report):
        self.check(edges, (folder / "out.txt").read_text().splitlines(), report)


def _rows(lines):
    return [list(map(int, line.replace(":", "").split())) for line in lines if not line.startswith("#")]


def _by_block(lines):
    blocks = []
    for line in lines:
        if line.startswith("# block"):
            blocks.append([])
        elif not line.startswith("#"):
            blocks[-1] += _rows([line])
    return blocks


def _graph(edges):
    return nx.Graph(edges.tolist())


def _small_graphs(edges):
    return [nx.gnm_random_graph(8, 14, seed) for seed in edges[:300].sum(axis=1).tolist()]


def _code(graph):
    return nx.to_graph6_bytes(graph, header=False)


def _embedding(edges, lines, report):
    rows = sorted(_rows(lines))
    offsets = np.cumsum([0, *(len(row) - 1 for row in rows)])
    graphs.assert_embedding(edges, offsets, [w for row in rows for w in row[1:]])
    assert report["planar"]


def _witness(edges, lines, report):
    assert graphs.witness_kind(edges, _rows(lines)) in ("K5", "K3,3") and not report["planar"]


def _blocks(edges, lines, report):
    found = defaultdict(set)
    for u, v, block in _rows(lines):
        found[block].add(frozenset((u, v)))
    true = {frozenset(map(frozenset, block)) for block in nx.biconnected_component_edges(_graph(edges))}
    assert set(map(frozenset, found.values())) == true and report["blocks"] == len(true)


def _ears(edges, lines, report):
    blocks = _by_block(lines)
    numbers = [number for number, ears in enumerate(blocks) for _ in ears]
    st_orders.assert_open_ears(_graph(edges), _rows(lines), numbers)
    assert report["ears"] == len(numbers)


def _st_number(edges, lines, report):
    st_orders.assert_blocks(_graph(edges), [[v for (v,) in block] for block in _by_block(lines)])


def _triconnected(edges, lines, report):
    (block,) = _by_block(lines)
    kinds = triconnected.check_block(edges.tolist(), [[*row, -1][:4] for row in block])
    assert report["rigid"] == list(kinds.values()).count("rigid")


def _faces(edges, lines, report):
    faces = _rows(lines)
    darts = [dart for face in faces for dart in zip(face, face[1:] + face[:1], strict=True)]
    assert sorted(darts) == sorted(map(tuple, np.vstack([edges, edges[:, ::-1]]).tolist()))
    assert report["faces"] == len(faces) == len(edges) - edges.max() + 1


def _draw(edges, lines, report):
    assert drawings.contacts(np.array(sorted(_rows(lines)))[:, 1:], edges) == 0


def _filter(edges, lines, report):
    assert lines == [_code(graph).decode().strip() for graph in _small_graphs(edges) if nx.is_planar(graph)]


def _order(edges, lines, report):
    st_orders.assert_one_page(edges, np.ravel(_rows(lines)), edges.max() + 1)


def _minor(edges, lines, report):
    assert graphs.witness_kind(edges, _rows(lines)) in ("K4", "K2,3") and not report["outerplanar"]


def _orientation(bound, acyclic):
    return lambda edges, lines, _: orientations.assert_orientation(
        edges, np.array(_rows(lines)), bound, acyclic
    )


def _forests(edges, lines, report):
    rows = np.array(_rows(lines))
    orientations.assert_forests(edges, rows[:, :2], rows[:, 2], report["forests"])


def _triangles(edges, lines, report):
    graph, found = _graph(edges), _rows(lines)
    assert all(graph.subgraph(triangle).size() == 3 for triangle in found)
    assert len(set(map(frozenset, found))) == len(found) == sum(nx.triangles(graph).values()) // 3


def _reach(edges, lines, report):
    assert sorted(v for (v,) in _rows(lines)) == list(digraphs.reached(edges.max() + 1, edges, [0, 1, 5]))


def _strong_components(edges, lines, report):
    found = defaultdict(list)
    for v, component in sorted(_rows(lines)):
        found[component].append(v)
    true = nx.strongly_connected_components(nx.DiGraph(edges.tolist()))
    assert sorted(found.values()) == sorted(map(sorted, true))


def _alternation(edges, lines, report):
    """Whatever the embedding, a vertex alternates at least twice unless it is a source or a sink."""
    numbers = np.array(sorted(_rows(lines)))[:, 1]
    fewer = np.minimum(*(np.bincount(ends, minlength=len(numbers)) for ends in edges.T))
    assert (numbers % 2 == 0).all() and (numbers <= 2 * fewer).all() and ((numbers > 0) == (fewer > 0)).all()


NOT_PLANAR = ANY[len(PLANAR) :]
QUESTIONS = {
    **{
        f"{kind}-{method}": Question(
            f"planarity graph.txt --method {method} --{kind} out.txt", check, families
        )
        for kind, check, families in [("embedding", _embedding, PLANAR), ("witness", _witness, NOT_PLANAR)]
        for method in ("auto", "pq", "ears")
    },
    "blocks": Question("blocks graph.txt -o out.txt", _blocks, ANY),
    "ears": Question("ears graph.txt -o out.txt", _ears, ANY),
    "st-number": Question("st-number graph.txt -o out.txt", _st_number, ANY),
    "triconnected": Question(
        "triconnected graph.txt -o out.txt", _triconnected, ("series-parallel", "prism"), 30
    ),
    "faces": Question("faces graph.txt -o out.txt", _faces),
    "draw": Question("draw graph.txt -o out.txt", _draw, PLANAR, 200),
    "filter": Question("filter graphs.g6 -o out.txt", _filter),
    "order": Question("outerplanar graph.txt -o out.txt", _order, ("outerplanar", "fan", "strip", "tree")),
    "minor": Question(
        "outerplanar graph.txt --witness out.txt", _minor, ("delaunay", "wheel", "k2n", "torus")
    ),
    "orient": Question("orient graph.txt --bound 3 -o out.txt", _orientation(3, False)),
    "acyclic": Question("orient graph.txt --bound 6 --acyclic -o out.txt", _orientation(6, True)),
    "forests": Question("forests graph.txt -o out.txt", _forests),
    "cliques": Question("cliques graph.txt --size 3 -o out.txt", _triangles),
    "reach": Question("reach graph.txt --from 0 1 5 -o out.txt", _reach),
    "scc": Question("scc graph.txt -o out.txt", _strong_components),
    "alternation": Question("alternation graph.txt -o out.txt", _alternation),
}


def verification(name):
    """The `cgm verify` arguments for the answer to a question, if it is a certificate."""
    option = {"embedding": "--embedding", "witness": "--witness", "minor": "--witness", "order": "--order"}
    kind = name.partition("-")[0]
    return ["verify", "graph.txt", option[kind], "out.txt", "--json"] if kind in option else None
