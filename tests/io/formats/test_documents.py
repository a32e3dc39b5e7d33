"""What GraphML, GML, DOT, PLY and STL have in common: ways of saving, truncation, limits and ranks."""

import gzip
import warnings

import networkx as nx
import pytest

import cgm
from cgm import InputError
from tests.support.cli import cgm_process
from tests.support.documents import SAMPLES, read, refusal
from tests.support.graphs import family
from tests.support.shared import listed, needs_graphs

SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\t\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@needs_graphs
@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("file", listed(*SAMPLES), ids=lambda file: file.name)
def test_public_files(file, ranks):
    result = cgm.planarity(file.path, ranks=ranks, backend="threads", strict=True)
    assert (result.vertices, result.edges, result.planar) == (file.vertices, file.edges, file.planar)


@pytest.mark.parametrize("form", SAMPLES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_saved_again_and_without_an_extension(tmp_path, form, saving):
    text, vertices, edges = SAMPLES[form]
    for name, ranks in ((f"g.{form}", 1), ("g", 2)):
        graph = read(tmp_path / name, SAVINGS[saving](text), ranks, strict=True)
        assert (graph.vertices, graph.edges) == (vertices, edges)


@pytest.mark.parametrize("form", SAMPLES)
def test_latin_1_is_read_with_a_warning(tmp_path, form):
    text, vertices, edges = SAMPLES[form]
    with pytest.warns(cgm.InputWarning, match="read as Latin-1"):
        assert read(tmp_path / f"g.{form}", text.encode("latin-1"))[:2] == (vertices, edges)


@pytest.mark.parametrize("form", SAMPLES)
def test_every_truncation_is_refused(tmp_path, form):
    text = SAMPLES[form][0].rstrip()
    for length in range(len(text.removesuffix(" Köln"))):  # an STL file need not repeat its name
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            message = refusal(tmp_path / f"g.{form}", text[:length], format=form)
        assert length or message == ": the file is empty"
        if text[:length].endswith("\n") and length > len(text) // 2:
            assert message.startswith(", line ") and "truncated" in message


@pytest.mark.parametrize("form", SAMPLES)
def test_an_endless_line_names_the_option(tmp_path, form):
    text = SAMPLES[form][0].split("\n")[0] + "\n<" + "a" * 5000
    message = refusal(tmp_path / f"g.{form}", text, 2, max_line_bytes=1000, format=form)
    assert message.startswith(", line 2: ") and "1,000 bytes (raise it with --max-line-bytes)" in message


@pytest.mark.parametrize("form", ["graphml", "gml", "dot"])
def test_many_batches_are_dealt_in_order(tmp_path, form):
    edges = [(str(u), str(v)) for u, v in family("grid", 12_000).tolist()]
    opening, line, closing = {
        "graphml": ("<graphml><graph>", '<edge source="{}" target="{}"/>\n', "</graph></graphml>"),
        "gml": ("graph [", "edge [ source {} target {} ]\n", "]"),
        "dot": ("graph {", "{} -- {}\n", "}"),
    }[form]
    text = opening + "".join(line.format(*edge) for edge in edges) + closing
    assert [(str(u), str(v)) for u, v in read(tmp_path / f"g.{form}", text, 3).edges] == edges


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, write, kind):
    graph = kind(nx.gnm_random_graph(30, 40, seed=1, directed=kind().is_directed()))
    graph.add_edge(*next(iter(graph.edges())), note='a "quoted" ] <text>')
    write(graph, tmp_path / "g")
    seen = read(tmp_path / "g", (tmp_path / "g").read_bytes(), 2)
    assert [(int(u), int(v)) for u, v in seen.edges] == list(graph.edges())
    assert (len(seen.vertices), seen.directed) == (30, graph.is_directed())


def test_under_mpi_a_fault_gives_one_message(tmp_path):
    (path := tmp_path / "g.gml").write_text("graph [\n node [ id 1 ]\n edge [ source 1")
    ran = cgm_process("planarity", path, ranks=3)
    assert ran.status == 2 and ran.err.count(f"{path}, line 3: the file is truncated") == 1
    with pytest.raises(InputError, match="line 3"):
        cgm.planarity(path)
