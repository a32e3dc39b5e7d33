import gzip
import lzma
import shutil
import subprocess
import sys

import networkx as nx
import pytest

from tests.support import shared
from tests.support.cli import cgm_here, cgm_process
from tests.support.codes import edge_set, graph6, planar_code, read_embeddings, sparse6

GRAPHS = [graph for graph in nx.graph_atlas_g() if len(graph) <= 6]
GRAPHS += [nx.gnm_random_graph(n, n + n // 8, seed=n) for n in (*range(10, 80), 300)]
PLANAR = [nx.is_planar(graph) for graph in GRAPHS]
OUTERPLANAR = [nx.is_planar(nx.Graph([*graph.edges, *((-1, v) for v in graph)])) for graph in GRAPHS]


def lines(codes, wanted=None):
    return b"".join(code + b"\n" for i, code in enumerate(codes) if wanted is None or wanted[i])


CODES = [graph6(graph) if i % 3 else sparse6(graph) for i, graph in enumerate(GRAPHS)]
TEXT = lines(CODES)


@pytest.fixture
def sift(tmp_path):
    """The output for a file with these bytes."""

    def run(data, *options, ranks=1):
        (tmp_path / "in").write_bytes(data)
        ran = cgm_here("filter", tmp_path / "in", "-o", tmp_path / "out", *options, ranks=ranks)
        assert ran.status == 0, ran.err
        return (tmp_path / "out").read_bytes()

    return run


@pytest.mark.parametrize("ranks", [1, 2, 7])
@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("outerplanar", [False, True])
def test_keeps_what_networkx_would_in_order(sift, outerplanar, invert, ranks):
    wanted = [passes != invert for passes in (OUTERPLANAR if outerplanar else PLANAR)]
    options = ["--outerplanar"] * outerplanar + ["--invert"] * invert
    assert sift(TEXT, *options, ranks=ranks) == lines(CODES, wanted)


SAVED = {
    "crlf": TEXT.replace(b"\n", b"\r\n"),
    "cr": TEXT.replace(b"\n", b"\r"),
    "unended": TEXT[:-1],
    "blanks": b"# title\n" + TEXT.replace(b"\n", b" \n\n\t"),
    "bom": b"\xef\xbb\xbf" + TEXT,
    "utf-16": TEXT.decode().encode("utf-16"),
    "gzip": gzip.compress(TEXT),
    "xz": lzma.compress(TEXT),
}


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(sift, way, ranks):
    assert sift(SAVED[way], ranks=ranks) == lines(CODES, PLANAR)


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_output_has_one_header_if_the_input_starts_with_one(sift, ranks):
    assert sift(b">>graph6<<D~{\n>>graph6<<C~\n", ranks=ranks) == b">>graph6<<C~\n"
    assert sift(b">>sparse6<<", ranks=ranks) == b">>sparse6<<"
    assert sift(b"", ranks=ranks) == b""


@pytest.mark.parametrize("ranks", [1, 3])
def test_planar_code_in_many_chunks(sift, ranks):
    codes = [planar_code(graph, 2, "little") for graph in GRAPHS[1:]]
    kept = b"".join(code for code, planar in zip(codes, PLANAR[1:], strict=True) if planar)
    header = b">>planar_code le<<"
    assert sift(header + b"".join(codes) * 60, ranks=ranks) == header + kept * 60


def test_loops_repeats_and_declared_vertices_change_nothing(sift):
    doubled = nx.MultiGraph([*nx.octahedral_graph().edges] * 2 + [(0, 0), (5, 5)])
    lonely = nx.empty_graph(5000)
    lonely.add_edges_from(nx.complete_graph(range(999, 5000, 1000)).edges)
    codes = [sparse6(doubled), sparse6(lonely), b":~~~~~~~~", sparse6(nx.MultiGraph([(0, 1)] * 20))]
    assert sift(lines(codes)) == lines(codes, [True, False, True, True])
    assert sift(lines(codes), "--outerplanar") == lines(codes[2:])


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("outerplanar", [False, True])
def test_embeddings(sift, outerplanar, ranks):
    embeddings = read_embeddings(sift(TEXT, "-p", *["--outerplanar"] * outerplanar, ranks=ranks))
    wanted = [g for g, kept in zip(GRAPHS, OUTERPLANAR if outerplanar else PLANAR, strict=True) if kept]
    assert [(len(e), edge_set(e.edges)) for e in embeddings] == [(len(g), edge_set(g.edges)) for g in wanted]
    for embedding in embeddings * outerplanar:
        for part in nx.connected_components(nx.Graph(embedding)):
            if len(part) > 1:
                assert any(set(embedding.traverse_face(*dart)) == part for dart in embedding.edges(min(part)))


def test_a_file_is_split_in_two_supersteps_with_no_graphs_sent(tmp_path):
    (tmp_path / "in").write_bytes(TEXT * 100)
    report = cgm_here("filter", tmp_path / "in", "--count", "--json", ranks=4).report
    assert (report["graphs"], report["kept"]) == (100 * len(GRAPHS), 100 * sum(PLANAR))
    assert (report["route"], report["supersteps"]) == (["filter"], 2)
    assert report["max_superstep_bytes"] < 1000


def test_check(tmp_path):
    (tmp_path / "in").write_bytes(b"C~\n")
    assert cgm_here("filter", tmp_path / "in", "-u", "--check").status == 0
    assert cgm_here("filter", tmp_path / "in", "-u", "--check", "--outerplanar").status == 1


@pytest.mark.parametrize("ranks", [1, 4])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("bad", "cause"),
    [(b"D~", "a graph6 code for 5"), (b"C\0", "a zero byte"), (b"?" * 9000, "the line is longer")],
)
def test_the_first_bad_line_is_named_and_the_old_output_stays(bad, cause, pack, ranks, tmp_path):
    (tmp_path / "in").write_bytes(pack(TEXT * 30 + bad + b"\n" + TEXT * 20 + b"!\n"))
    (tmp_path / "out").write_text("old")
    ran = cgm_here("filter", tmp_path / "in", "-o", tmp_path / "out", "--max-line-bytes", 8000, ranks=ranks)
    assert ran.status == 2 and ran.err.count("\n") == 1
    assert f"in, line {30 * len(GRAPHS) + 1}: {cause}" in ran.err
    assert (tmp_path / "out").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (gzip.compress(TEXT)[:-20], ["-u"], "truncated"),
        (b">>planar_code<<\1\0\2\2", ["-u"], "in, graph 2: the file ends"),
        (b":~~~~~~~~\n", ["-p"], "--max-vertices"),
        (b"C~\n", ["-p", "--invert"], "cannot go with --invert"),
        (b"C~\n", ["-p", "--count"], "--count writes no graphs"),
        (b"C~\n", ["--format", "mtx"], "mtx files hold one graph"),
    ],
    ids=range(6),
)
def test_refusals(data, options, message, ranks, tmp_path):
    (tmp_path / "in").write_bytes(data)
    ran = cgm_here("filter", tmp_path / "in", *options, ranks=ranks)
    assert ran.status == 2 and message in ran.err


def test_in_a_pipe_the_report_stays_out_of_the_graphs():
    ran = cgm_process("filter", input=TEXT.decode())
    assert (ran.status, ran.out) == (0, lines(CODES, PLANAR).decode())
    assert ran.err.startswith(f"{sum(PLANAR)} of {len(GRAPHS)} graphs planar")


def test_under_mpi(tmp_path):
    (tmp_path / "in").write_bytes(TEXT)
    ran = cgm_process("filter", tmp_path / "in", "-q", ranks=2)
    assert ran == (0, lines(CODES, PLANAR).decode(), "")


def test_a_reader_that_stops_early_is_no_failure(tmp_path):
    (tmp_path / "in").write_bytes(b"C~\n" * 500_000)
    command = [sys.executable, "-m", "cgm", "filter", tmp_path / "in"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"C~\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not shutil.which("nauty-planarg"), reason="nauty is not installed")
@pytest.mark.parametrize("options", [[], ["-v"]])
@pytest.mark.parametrize("kind", ["-g", "-s"])
def test_the_same_bytes_as_planarg(sift, kind, options):
    data = subprocess.check_output(["nauty-geng", "-qh", kind, "8"])
    assert sift(data, *options) == subprocess.check_output(["nauty-planarg", "-q", *options], input=data)


@shared.needs_graphs
@pytest.mark.parametrize("ranks", [1, 3])
def test_public_collections(ranks):
    rows = [row for row in shared.rows() if " of " in row["planar"]]
    rows = [row for row in rows if row["file"].startswith(("graph6", "sparse6", "planar_code"))]
    assert rows
    for row in rows:
        report = cgm_here("filter", shared.FOLDER / row["file"], "--count", "--json", ranks=ranks).report
        assert f"{report['kept']} of {report['graphs']}" == row["planar"]
