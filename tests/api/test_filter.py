import networkx as nx
import pytest

import cgm
from tests.support.codes import graph6, planar_code
from tests.support.graphs import OUTERPLANAR

GRAPHS = [graph for graph in nx.graph_atlas_g() if len(graph) == 6]
CODES = [graph6(graph) for graph in GRAPHS]
FAILING = [i for i, graph in enumerate(GRAPHS) if not nx.is_planar(graph)]


@pytest.mark.parametrize("options", [{}, {"ranks": 3, "backend": "threads"}, {"ranks": 2}], ids=str)
@pytest.mark.parametrize("given", ["bytes", "lines", "path"])
def test_each_kind_of_input(given, options, tmp_path):
    (path := tmp_path / "all.g6").write_bytes(b"\n".join(CODES))
    graphs = {"bytes": CODES, "lines": (f"{code.decode()}\n" for code in CODES), "path": path}[given]
    result = cgm.filter_graphs(graphs, invert=True, **options)
    assert (result.graphs, result.kept, result.indices.tolist()) == (len(GRAPHS), len(FAILING), FAILING)
    assert result.codes == tuple(CODES[i] for i in FAILING)


def test_outerplanar():
    assert cgm.filter_graphs(CODES, outerplanar=True).kept == OUTERPLANAR[6]


def test_binary_codes_keep_their_line_feeds(tmp_path):
    code = planar_code(nx.wheel_graph(10))
    (tmp_path / "a").write_bytes(code * 2)
    assert cgm.filter_graphs(tmp_path / "a", format="planar_code").codes == (code, code)


def test_nothing():
    result = cgm.filter_graphs([])
    assert (result.graphs, result.kept, len(result.indices), result.codes) == (0, 0, 0, ())


@pytest.mark.parametrize("options", [{}, {"ranks": 3, "backend": "threads"}], ids=str)
@pytest.mark.parametrize("bad", ["D~", "é", "C~\nC~", "", "# note", 7, None], ids=repr)
def test_a_bad_code_is_named_by_its_place(bad, options):
    with pytest.raises(cgm.InputError, match="the codes, line 4: "):
        cgm.filter_graphs(["C~"] * 3 + [bad, "C~"], **options)
