"""Large ids and the limit of local indices. `scripts/check large` does the same at full size."""

import re

import numpy as np
import pytest

import cgm
from cgm.graph import build
from tests.support.cli import cgm_here, cgm_process
from tests.support.graphs import assert_embedding, family


@pytest.mark.parametrize("base, step", [(2**32 - 100, 1), (-(2**62), 2**54)], ids=["dense", "sparse"])
def test_ids_above_32_bits(tmp_path, base, step):
    edges = family("delaunay", 400).astype(np.int64) * step + base
    np.savetxt(graph := tmp_path / "graph.txt", edges, "%d")
    ran = cgm_process("planarity", graph, "--embedding", tmp_path / "out.npz", "--rank-edges", 0, ranks=2)
    assert ran.status == 0, ran.err
    with np.load(tmp_path / "out.npz") as found:
        assert_embedding(edges, found["offsets"], found["neighbors"], found["labels"])


@pytest.mark.parametrize("command", ["planarity", "blocks", "outerplanar", "cliques", "scc", "alternation"])
@pytest.mark.parametrize("ranks", [1, 2])
def test_too_few_ranks_are_refused_with_a_number_that_works(tmp_path, monkeypatch, command, ranks):
    monkeypatch.setattr(build, "LOCAL_ITEMS", 2000)
    np.save(graph := tmp_path / "graph.npy", family("delaunay", 1000))
    arguments = (command, graph, *(["--size", 3] if command == "cliques" else []), "--json")
    refused = cgm_here(*arguments, ranks=ranks)
    assert refused.status == 2, refused
    needed = int(re.search(r"use at least (\d+) ranks", refused.err)[1])
    assert cgm_here(*arguments, "--rank-edges", 500, ranks=needed).report["vertices"] == 1000


@pytest.mark.parametrize("command", ["draw", "forests"])
def test_an_answer_of_one_rank_does_not_ask_for_more_ranks(tmp_path, monkeypatch, command):
    monkeypatch.setattr(build, "LOCAL_ITEMS", 5000)
    np.save(graph := tmp_path / "graph.npy", family("delaunay", 1000))
    refused = cgm_here(command, graph, "-o", tmp_path / "out.xy", ranks=8)
    assert refused.status == 2 and "more ranks do not help" in refused.err, refused


def test_the_real_limit_is_checked_before_any_memory_is_taken():
    sparse = pytest.importorskip("scipy.sparse")
    with pytest.raises(cgm.InputError, match="8,589,934,592 vertices .* use at least 17 ranks"):
        cgm.planarity(sparse.coo_array(([1], ([0], [2**33 - 1])), (2**33, 2**33)))
