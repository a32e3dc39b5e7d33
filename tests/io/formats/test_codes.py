import gzip

import networkx as nx
import pytest

from tests.support.cli import cgm_here
from tests.support.codes import edge_set, graph6, planar_code, read_embeddings, sparse6
from tests.support.graphs import family
from tests.support.shared import listed, needs_graphs

WHEEL = nx.wheel_graph(10)
WHEEL.add_nodes_from([10, 11])
FILES = {
    "a.g6": (graph6(WHEEL), 0),
    "header": (b">>graph6<<" + graph6(WHEEL) + b"\r\n\r\n", 0),
    "a.s6": (sparse6(WHEEL) + b"\n", 0),
    "wide.s6": ((b">>sparse6<<" + sparse6(WHEEL) + b"\n").decode().encode("utf-16"), 0),
    "a.s6.gz": (gzip.compress(sparse6(WHEEL)), 0),
    "binary": (b">>planar_code<<" + planar_code(WHEEL), 1),
    "little.pc": (b">>planar_code le<<" + planar_code(WHEEL, 2, "little"), 1),
    "bare.pc": (planar_code(WHEEL), 1),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("name", FILES)
def test_one_graph_with_its_own_names(name, ranks, tmp_path):
    data, base = FILES[name]
    (tmp_path / name).write_bytes(data)
    out = tmp_path / "out"
    report = cgm_here("planarity", tmp_path / name, "--embedding", out, "--json", ranks=ranks).report
    assert (report["vertices"], report["edges"], report["duplicates"]) == (12, 18, 0)
    rows = [line.replace(":", "").split() for line in out.read_text().splitlines() if line[0] != "#"]
    assert edge_set((int(u) - base, int(v) - base) for u, *row in rows for v in row) == edge_set(WHEEL.edges)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.g6", b"C~\n\nC~\n", "a.g6, line 3: a second graph; `cgm filter`"),
        ("a.g6", b">>graph6<<", "a.g6: the file holds no graph"),
        ("a.g6", b"\nD~\n", "a.g6, line 2: a graph6 code for 5 vertices"),
        ("a.s6", b":~~~~~~~~\n", "--max-vertices"),
        ("a.pc", b">>planar_code<<\2\2\0", "a.pc, graph 1: the file ends within"),
        ("a.pc", b">>planar_code<<\1\0\1\0", "a.pc, graph 2: a second graph"),
        ("a.pc", b">>planar_code xx<<\1\0", "the header must be"),
    ],
)
def test_refusals(name, data, message, ranks, tmp_path):
    (tmp_path / name).write_bytes(data)
    ran = cgm_here("planarity", tmp_path / name, ranks=ranks)
    assert ran.status == 2 and message in ran.err and ran.err.count("\n") == 1


@pytest.mark.parametrize(
    ("name", "n", "ranks"),
    [("wheel", 255, 1), ("wheel", 256, 5), ("star", 40, 7), ("path", 3, 8), ("path", 65_536, 2)],
)
def test_embeddings_as_planar_code(name, n, ranks, tmp_path):
    edges = family(name, n).tolist()
    (tmp_path / "in.txt").write_text("".join(f"{u} {v}\n" for u, v in edges))
    out = tmp_path / "out.pc"
    ran = cgm_here("planarity", tmp_path / "in.txt", "--embedding", out, "--rank-edges", 0, ranks=ranks)
    assert (ran.status, ran.err) == (0, "")
    (embedding,) = read_embeddings(out.read_bytes())
    assert edge_set(embedding.edges) == edge_set(edges)
    assert cgm_here("planarity", out, "--json").report["edges"] == len(edges)


def test_losing_the_names_gets_a_warning(tmp_path):
    (tmp_path / "in.txt").write_text("10 30\n30 70\n")
    ran = cgm_here("planarity", tmp_path / "in.txt", "--embedding", tmp_path / "out.pc")
    assert ran.status == 0 and "holds no names" in ran.err
    assert edge_set(read_embeddings((tmp_path / "out.pc").read_bytes())[0].edges) == {(0, 1), (1, 2)}


@needs_graphs
@pytest.mark.parametrize("ranks", [1, 3])
def test_public_files(ranks):
    files = listed("graph6", "sparse6", "planar_code")
    assert files
    for file in files:
        report = cgm_here("planarity", file.path, "--json", ranks=ranks).report
        assert (report["vertices"], report["edges"], report["planar"]) == (
            file.vertices,
            file.edges,
            file.planar,
        )
