import pytest

from tests.support.documents import read, refusal


@pytest.mark.parametrize(
    ("body", "vertices", "edges"),
    [
        ("a -> b -> c; d", "a b c d", "a,b b,c"),
        ("a -> {b; c} -> d", "a b c d", "a,b a,c b,d c,d"),
        ("a, b -> c", "a b c", "a,c b,c"),
        ("{a -> b} -> c", "a b c", "a,b a,c b,c"),
        ("subgraph s {a} subgraph s {b} c -> subgraph s {}", "a b c", "c,a c,b"),
        ('"a":p:n -> a:q; "b" + "c" -> <bc>', "a bc", "a,a bc,bc"),
        ("-1 -> .5->-2.0", "-1 .5 -2.0", "-1,.5 .5,-2.0"),
        ('NODE [a=b] edge [c="}"] graph [d=<<e>{</e>>] rank=same; "node"', "node", ""),
        ("a // -> b\n# c\n/* d\n*/ -> e", "a e", "a,e"),
        ('"a\\"b" -> "c\\\nd"', 'a"b cd', 'a"b,cd'),
    ],
)
def test_statements(tmp_path, body, vertices, edges):
    graph = read(tmp_path / "g", f"strict digraph name {{ {body} }}", 2)
    assert graph == (vertices.split(), [tuple(edge.split(",")) for edge in edges.split()], True)


def test_a_graph_is_undirected_and_may_be_empty(tmp_path):
    assert read(tmp_path / "g", "graph { b -- a }") == (["b", "a"], [("b", "a")], False)
    assert read(tmp_path / "g", "graph {}", 2) == ([], [], False)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("a -> b", "expected '--' in an undirected graph"),
        ("a -- ;", "expected a vertex or a subgraph"),
        ("a [b=c }", "expected ']'"),
        ("node -- a", "expected '[' after `node`"),
        ("“a b” -- c", "'“' may stand only in a name with straight"),
        ("a-b -- c", "'-' may stand only in a name"),
        ("a /* b", "the file is truncated: a comment"),
        ("} a", "expected the end of the file"),
    ],
)
def test_faults(tmp_path, body, cause):
    assert refusal(tmp_path / "g.dot", f"graph {{\n{body}\n}}", 2).startswith(f", line 2: {cause}")


def test_braces_that_multiply_into_millions_of_edges_are_refused(tmp_path):
    names = " ".join(map(str, range(3000)))
    message = refusal(tmp_path / "g", f"graph {{ {{{names}}} -- {{{names}}} }}")
    assert "the limit of 200 times its size (raise it with --max-expansion)" in message


def test_deep_nesting_needs_no_recursion(tmp_path):
    assert read(tmp_path / "g", "graph {" + "{" * 20_000 + "a -- b" + "}" * 20_001).edges == [("a", "b")]
