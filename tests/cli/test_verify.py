"""`cgm verify`, on every kind of file that the other commands write."""

import json

import networkx as nx
import numpy as np
import pytest

from tests.support.cli import cgm_here, cgm_process
from tests.support.graphs import edges_of, family

NAMES = {
    "dense": lambda v: v + 1,
    "sparse": lambda v: (v - 5) * 10**15,
    "text": lambda v: ["{}", "00{}", "é {}", "#{}:", "<{}&"][v % 5].format(v),
}
each_size = pytest.mark.parametrize("ranks", [1, 3])
each_naming = pytest.mark.parametrize("naming", NAMES)


def saved(path, edges, naming="dense"):
    rows = "".join('"{}","{}"\n'.format(*map(NAMES[naming], edge)) for edge in np.asarray(edges).tolist())
    path.write_text("source,target\n" + rows)
    return path


def checked(*args, ranks=1):
    ran = cgm_here("verify", *args, "--json", "--rank-edges", 0, ranks=ranks)
    report = json.loads(ran.out)
    assert ran.status == (0 if report["valid"] else 1) and not ran.err
    return report


@each_size
@each_naming
@pytest.mark.parametrize("name", ["out.txt", "out.npz", "out.pc"])
def test_embeddings(tmp_path, name, naming, ranks):
    edges, out = family("wheel", 40, shuffle=True), tmp_path / name
    graph = saved(tmp_path / "graph.csv", edges, naming)
    assert cgm_here("planarity", graph, "--embedding", out, ranks=4 - ranks).status == 0
    report = checked(graph, "--embedding", out, "--format", "csv", ranks=ranks)
    assert (report["proves"], report["route"][-1], report["edges"]) == ("planar", "embedding", len(edges))
    assert (
        "no such edge" in checked(saved(graph, edges[:-1], naming), "--embedding", out, ranks=ranks)["reason"]
    )


@each_size
@each_naming
@pytest.mark.parametrize("name", ["out.txt", "out.graphml"])
@pytest.mark.parametrize(
    ("command", "proves"), [("planarity", "not planar"), ("outerplanar", "not outerplanar")]
)
def test_witnesses(tmp_path, command, proves, name, naming, ranks):
    graph, out = saved(tmp_path / "graph.csv", family("moebius", 30), naming), tmp_path / name
    found = cgm_here(command, graph, "--witness", out, "--json", ranks=4 - ranks).report
    report = checked(graph, "--witness", out, ranks=ranks)
    assert report["proves"] == proves
    assert (report["witness"], report["branch_vertices"]) == (found["witness"], found["branch_vertices"])


@each_size
@each_naming
def test_orders(tmp_path, naming, ranks):
    graph, out = saved(tmp_path / "graph.csv", family("outerplanar", 30), naming), tmp_path / "out"
    cgm_here("outerplanar", graph, "-o", out)
    assert checked(graph, "--order", out, ranks=ranks)["proves"] == "outerplanar"
    first, second, *rest = out.read_text().splitlines(keepends=True)
    out.write_text("".join([second, first, *rest]))
    assert "cross" in checked(graph, "--order", out, ranks=ranks)["reason"]


@each_size
@pytest.mark.parametrize(
    ("name", "command", "option", "what"),
    [("moebius", "planarity", "--witness", "--witness"), ("fan", "outerplanar", "-o", "--order")],
)
def test_arrays(tmp_path, name, command, option, what, ranks):
    graph, out = saved(tmp_path / "graph.csv", family(name, 30), "sparse"), tmp_path / "out.npy"
    cgm_here(command, graph, option, out)
    assert checked(graph, what, out, ranks=ranks)["valid"]
    np.save(out, np.load(out)[[0, *range(len(np.load(out)))]])
    assert "twice" in checked(graph, what, out, ranks=ranks)["reason"]


@each_size
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "does not list vertex 1"),
        ("1: 2 3\n2: 1 3\n3: 1\n3: 2\n", "lists vertex 3 twice"),
        ("1: 2 3\n2: 1 3\n3: 1", "vertex 3 does not list its neighbour 2"),
    ],
)
def test_damaged_embedding_files(tmp_path, text, reason, ranks):
    (out := tmp_path / "out").write_text(text)
    ran = cgm_here(
        "verify", saved(tmp_path / "graph.csv", family("cycle", 3)), "--embedding", out, ranks=ranks
    )
    assert ran.status == 1 and ran.out.startswith("not valid: ") and reason in ran.out


def test_planar_code_of_a_larger_graph(tmp_path):
    graph, out = tmp_path / "graph.csv", tmp_path / "out.pc"
    cgm_here("planarity", saved(graph, family("cycle", 4)), "--embedding", out)
    reason = checked(saved(graph, family("cycle", 3)), "--embedding", out)["reason"]
    assert reason == "the graph has no vertex number 4"


@each_size
@pytest.mark.parametrize("name", ["out.txt", "out.graphml"])
def test_a_k33_that_lost_an_edge_does_not_pass_as_a_k4(tmp_path, name, ranks):
    graph, out = saved(tmp_path / "graph.csv", edges_of(nx.complete_bipartite_graph(3, 3))), tmp_path / name
    cgm_here("planarity", graph, "--witness", out)
    lines = out.read_text().splitlines(keepends=True)
    del lines[-3]
    out.write_text("".join(lines))
    assert "says that it subdivides K3,3" in checked(graph, "--witness", out, ranks=ranks)["reason"]


def test_a_k4_without_a_claim_gets_a_warning(tmp_path):
    np.savetxt(path := tmp_path / "k4.txt", edges_of(nx.complete_graph(4)), "%d")
    ran = cgm_here("verify", path, "--witness", path)
    assert ran.status == 0 and "not outerplanar (it may still be planar)" in ran.out and "K4" in ran.out
    assert "but not planarity" in cgm_here("verify", path, "--witness", path, "--quiet").err
    assert checked(path, "--witness", path, "--against", "outerplanarity")["valid"]
    assert not checked(path, "--witness", path, "--against", "planarity")["valid"]


@each_size
@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["g.txt"], "one of the arguments"),
        (["g.txt", "--order", "g.txt", "--witness", "g.txt"], "not allowed with"),
        (["g.txt", "--order", "g.txt", "--against", "planarity"], "goes with --witness"),
        (["g.txt", "--order", "absent"], "absent"),
        (["g.txt", "--embedding", "g.txt"], "g.txt, line 1"),
        (["-", "--order", "-"], "standard input"),
    ],
)
def test_bad_usage(tmp_path, monkeypatch, args, cause, ranks):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.txt").write_text("0 1\n")
    ran = cgm_here("verify", *args, ranks=ranks)
    assert ran.status == 2 and cause in ran.err and ran.err.count("\n") == 1


def test_a_rejection_under_mpi_exits_with_1(tmp_path):
    np.savetxt(path := tmp_path / "g.txt", family("prism", 6), "%d")
    ran = cgm_process("verify", path, "--witness", path, "-n", 3)
    assert ran.status == 1 and ran.out.count("not valid") == 1 and "a prism" in ran.out
