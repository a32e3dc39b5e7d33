"""Checks triconnected components by brute force."""

from collections import Counter, defaultdict
from itertools import combinations

import networkx as nx


def separation_pairs(edges):
    """All pairs of vertices without which the graph falls apart."""
    neighbours = defaultdict(set)
    for u, v in edges:
        neighbours[u].add(v)
        neighbours[v].add(u)
    pairs = set()
    for pair in combinations(neighbours, 2):
        unseen = set(neighbours).difference(pair)
        stack = [unseen.pop()] if unseen else []
        while stack:
            reached = neighbours[stack.pop()] & unseen
            unseen -= reached
            stack.extend(reached)
        if unseen:
            pairs.add(frozenset(pair))
    return pairs


def kind_of(edges):
    """The kind of a part, which must be of one."""
    degrees = Counter(v for edge in edges for v in edge)
    if len(degrees) == 2:
        assert len(edges) != 2
        return "bridge" if len(edges) == 1 else "bond"
    assert len(set(edges)) == len(edges) and nx.is_connected(nx.Graph(edges))
    if set(degrees.values()) == {2}:
        return "polygon"
    assert len(degrees) > 3 and not separation_pairs(edges)
    return "rigid"


def check_block(edges, rows):
    """Check the rows (u, v, part, pair or -1) of one block. Returns the kind of each part."""
    edges = [frozenset(edge) for edge in edges]
    assert Counter(frozenset(row[:2]) for row in rows if row[3] < 0) == Counter(edges)
    parts, twins = defaultdict(list), defaultdict(list)
    for u, v, part, pair in rows:
        parts[part].append(frozenset((u, v)))
        if pair >= 0:
            twins[pair].append((part, frozenset((u, v))))
    kinds = {part: kind_of(members) for part, members in parts.items()}
    vertices = {part: frozenset().union(*members) for part, members in parts.items()}

    tree = nx.MultiGraph()
    tree.add_nodes_from(parts)
    claimed = set()
    for (one, ends), (other, same_ends) in twins.values():
        assert ends == same_ends == vertices[one] & vertices[other]
        assert kinds[one] != kinds[other] or kinds[one] == "rigid"
        tree.add_edge(one, other)
        claimed.add(ends)
    assert nx.is_tree(tree)
    # The parts of each vertex form a subtree, so gluing them at the virtual edges gives the block.
    assert sum(map(len, vertices.values())) - 2 * len(twins) == len(frozenset().union(*edges))

    for part, members in parts.items():
        if kinds[part] == "polygon":
            claimed |= set(map(frozenset, combinations(vertices[part], 2))) - set(members)
    assert claimed == separation_pairs(edges)
    return kinds


def random_block(random, steps):
    """A biconnected graph on 0 to n - 1, grown by nested subdivisions, paths, wheels and chords."""
    edges, n = [(0, 1), (1, 2), (0, 2)], 3
    weights = random.dirichlet([1, 1, 1, 0.5, 0.5])
    for step in random.choice(5, steps, p=weights):
        at = int(random.integers(len(edges)))
        u, v = edges[at]
        if step < 3:
            if step == 0 or (step == 2 and random.random() < 0.5):
                edges.pop(at)
            edges += [(u, n), (v, n)]
            if step == 2:
                edges += [(u, n + 1), (v, n + 1), (n, n + 1)]
            n += 2 if step == 2 else 1
        else:
            near = [edge for edge in edges if v in edge] if step == 3 else edges
            for w in near[random.integers(len(near))]:
                if w != u and (u, w) not in edges and (w, u) not in edges:
                    edges.append((u, w))
    name = random.permutation(n).tolist()
    return [(name[edges[i][0]], name[edges[i][1]]) for i in random.permutation(len(edges))]
