"""graph6, sparse6 and planar_code by way of networkx and plain Python."""

import networkx as nx


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).strip()


def sparse6(graph):
    return nx.to_sparse6_bytes(graph, header=False).strip()


def planar_code(graph, width=1, order="big"):
    """One graph on 0 to n - 1, with its neighbours in any order."""
    numbers = [len(graph)]
    for u in range(len(graph)):
        numbers += [v + 1 for _, v in graph.edges(u) for _ in range(1 + (u == v))] + [0]
    return bytes(width - 1) + b"".join(number.to_bytes(width, order) for number in numbers)


def read_embeddings(data):
    """Each graph of a big-endian planar_code file, as a checked networkx embedding on 0 to n - 1."""
    assert data.startswith((b">>planar_code<<", b">>planar_code be<<"))
    place = data.index(b"<<") + 2
    embeddings = []

    def word(width):
        nonlocal place
        place += width
        assert place <= len(data)
        return int.from_bytes(data[place - width : place], "big")

    while place < len(data):
        width = 1
        while (n := word(width)) == 0 and width < 4:
            width *= 2
        embedding = nx.PlanarEmbedding()
        embedding.add_nodes_from(range(n))
        embedding.set_data({u: list(iter(lambda width=width: word(width) - 1, -1)) for u in range(n)})
        embedding.check_structure()
        embeddings.append(embedding)
    return embeddings


def edge_set(edges):
    return {(min(u, v), max(u, v)) for u, v, *_ in edges if u != v}
