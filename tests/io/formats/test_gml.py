import pytest

from tests.support.documents import read, refusal


def test_only_nodes_and_edges_directly_in_the_graph_count(tmp_path):
    text = """node [ id 8 ] graph[directed 1 stats [ node [ id 9 ] directed 0 ] # node [ id 7 ]
        node [ graphics [ id 6 ] id 2.0 my_key "edge [ # " ] Node
        [ id -1 ] edge [ target 2 source -1 ] ]"""
    assert read(tmp_path / "g.gml", text, 2) == ([-1, 2], [(-1, 2)], True)


def test_ids_may_be_text_or_64_bit(tmp_path):
    text = 'graph [ node [ id "K&#246;ln" ] node [ id 5 ] edge [ source 5 target "K&ouml;ln" ] ]'
    assert read(tmp_path / "g", text) == (["Köln", "5"], [("5", "Köln")], False)
    assert read(tmp_path / "g", f"graph [ node [ id {2**63 - 1} ] ]", 2).vertices == [2**63 - 1]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("edge [ source 1 ]", "the edge has no target"),
        ("node [ id 1 id 2 ]", "the node has a second id"),
        ("node [ id ]", "the key 'id' has no value"),
        ("node [ id 1 2 ]", "expected a key, but found '2'"),
        ('node [ label "a ]', "the file is truncated: a string opens here"),
        ("] ]", "expected a key, but found ']'"),
    ],
)
def test_faults(tmp_path, body, cause):
    assert refusal(tmp_path / "g.gml", f"graph [\n{body}\n]", 2).startswith(f", line 2: {cause}")


def test_deep_nesting_needs_no_recursion(tmp_path):
    assert read(tmp_path / "g", "graph [ node [ id 1 " + "a [ " * 20_000 + "]" * 20_002).vertices == [1]
