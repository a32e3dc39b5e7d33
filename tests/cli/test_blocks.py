"""`cgm blocks`, `cgm ears`, `cgm st-number` and `cgm outerplanar`."""

import networkx as nx
import numpy as np
import pytest

from tests.support.cli import cgm_here, cgm_process
from tests.support.graphs import family, witness_kind
from tests.support.st_orders import assert_blocks, assert_one_page, assert_open_ears, assert_st_numbering

GRAPH = nx.Graph((f"v{u}", f"v{v}") for u, v in nx.gnm_random_graph(60, 70, seed=1).edges())
each_size = pytest.mark.parametrize("ranks", [1, 3])


def saved(folder, edges):
    path = folder / "graph.txt"
    path.write_text("".join(f"{u} {v}\n" for u, v in edges))
    return path


def report(*args, ranks):
    return cgm_here(*args, "--json", "--rank-edges", 0, ranks=ranks).report


def rows_by_block(path):
    _, *parts = path.read_text().split("# block ")
    parts = [part.splitlines() for part in parts]
    assert [int(part[0]) for part in parts] == list(range(len(parts)))
    return [[line.split(" ") for line in part[1:]] for part in parts]


@each_size
def test_blocks(tmp_path, ranks):
    answer = report("blocks", saved(tmp_path, GRAPH.edges()), "-o", tmp_path / "out", ranks=ranks)
    expected = sorted(sorted(map(sorted, edges)) for edges in nx.biconnected_component_edges(GRAPH))
    found = [[] for _ in expected]
    for u, v, block in map(str.split, (tmp_path / "out").read_text().splitlines()):
        found[int(block)].append(sorted([u, v]))
    assert sorted(map(sorted, found)) == expected
    assert (answer["components"], answer["blocks"]) == (nx.number_connected_components(GRAPH), len(expected))
    assert answer["cut_vertices"] == len(list(nx.articulation_points(GRAPH)))


@each_size
def test_ears(tmp_path, ranks):
    answer = report("ears", saved(tmp_path, GRAPH.edges()), "-o", tmp_path / "out", ranks=ranks)
    blocks, ears = zip(
        *((b, ear) for b, rows in enumerate(rows_by_block(tmp_path / "out")) for ear in rows), strict=True
    )
    assert answer["ears"] == len(ears)
    assert_open_ears(GRAPH, ears, blocks)


@each_size
def test_directed_ears(tmp_path, ranks):
    path = saved(tmp_path, [(1, 2), (2, 3), (3, 1), (3, 4)])
    answer = report("ears", path, "--directed", "-o", tmp_path / "out", ranks=ranks)
    ((ear,),) = (line.split("\n")[1:-1] for line in (tmp_path / "out").read_text().split("# block ")[1:])
    assert (answer["ears"], answer["components"]) == (1, 2) and ear in ("1 2 3 1", "2 3 1 2", "3 1 2 3")


@each_size
def test_st_number(tmp_path, ranks):
    report("st-number", saved(tmp_path, GRAPH.edges()), "-o", tmp_path / "out", ranks=ranks)
    assert_blocks(GRAPH, [[v for (v,) in rows] for rows in rows_by_block(tmp_path / "out")])


@each_size
def test_st_number_between_given_vertices(tmp_path, ranks):
    graph = nx.lollipop_graph(4, 3)
    path, out = saved(tmp_path, graph.edges()), tmp_path / "out"
    report("st-number", path, "--source", 6, "--sink", 1, "-o", out, ranks=ranks)
    order = np.loadtxt(out, int).tolist()
    assert (order[0], order[-1]) == (6, 1)
    assert_st_numbering(graph, order)

    for terminals, cause in [
        (["--source", 5, "--sink", 1], "vertex 5 is a cut vertex"),
        (["--source", 5, "--sink", "x"], "no vertex 'x'"),
        (["--source", 5], "both --source and --sink"),
    ]:
        ran = cgm_here("st-number", path, *terminals, "-o", out, "--rank-edges", 0, ranks=ranks)
        assert ran.status == 2 and cause in ran.err and ran.err.count("\n") == 1
    assert np.loadtxt(out, int).tolist() == order


@each_size
@pytest.mark.parametrize("name", ["outerplanar", "grid"])
def test_outerplanar_writes_the_certificate_that_exists(tmp_path, name, ranks):
    edges = family(name, 49, shuffle=True)
    path, order, witness = saved(tmp_path, edges), tmp_path / "order", tmp_path / "witness"
    answer = report("outerplanar", path, "-o", order, "--witness", witness, ranks=ranks)
    assert answer["outerplanar"] == (name == "outerplanar") == order.exists() != witness.exists()
    if answer["outerplanar"]:
        assert_one_page(edges, np.loadtxt(order, int), 49)
    else:
        assert witness_kind(edges, np.loadtxt(witness, int)) == answer["witness"]
    option = "--order" if answer["outerplanar"] else "--witness"
    assert report("verify", path, option, answer["written"], ranks=ranks)["valid"]


def test_outerplanar_check(tmp_path):
    ran = cgm_here("outerplanar", saved(tmp_path, family("wheel", 6)), "--check", "-o", tmp_path / "order")
    assert ran.status == 1 and "nothing was written" in ran.out and not (tmp_path / "order").exists()


def test_outerplanar_refuses_an_unfit_name_whatever_the_answer(tmp_path):
    ran = cgm_here("outerplanar", saved(tmp_path, family("fan", 6)), "--witness", tmp_path / "out.npz")
    assert ran.status == 2 and "cannot write a witness as .npz" in ran.err


def test_mpi_gives_what_threads_give(tmp_path):
    args = "outerplanar", saved(tmp_path, family("outerplanar", 300)[20:]), "--json", "--rank-edges", 0, "-o"
    mpi, threads = cgm_process(*args, tmp_path / "a", ranks=3), cgm_here(*args, tmp_path / "b", ranks=3)
    assert all(
        mpi.report[key] == threads.report[key] for key in ("route", "supersteps", "max_superstep_bytes")
    )
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() != ""
