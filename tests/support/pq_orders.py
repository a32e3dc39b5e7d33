"""Sets of cyclic orders by brute force, and random comparisons of `PQTree` with them."""

import re
from collections import Counter
from functools import cache
from itertools import chain, combinations, permutations, product

import networkx as nx

from cgm import PQTree


def normal(order):
    """A cyclic order, from its least leaf."""
    order = tuple(order)
    start = order.index(min(order)) if order else 0
    return order[start:] + order[:start]


@cache
def _all_orders(leaves):
    return frozenset(leaves[:1] + rest for rest in permutations(leaves[1:]))


def all_orders(leaves):
    return _all_orders(tuple(sorted(leaves)))


def consecutive(order, leaves):
    return sum((order[i] in leaves) != (order[i - 1] in leaves) for i in range(len(order))) <= 2


def orders_of(tree):
    """Expand the canonical text of a tree whose leaves are integers or pairs of them."""
    if not tree:
        return set()
    names = {repr(leaf): leaf for leaf in tree.leaves}
    stack = [[]]
    for token in re.findall(r"\(\d+, \d+\)|\d+|\S", tree.canonical()):
        if token in "([":
            stack.append([])
        elif token in ")]":
            children = stack.pop()
            arrangements = permutations(children) if token == ")" else (children, children[::-1])
            stack[-1].append([tuple(chain(*parts)) for each in arrangements for parts in product(*each)])
        else:
            stack[-1].append([(names[token],)])
    return set(map(normal, stack[0][0]))


def assert_orders(tree, orders):
    assert orders_of(tree) == orders
    assert tree.count() == len(orders) and bool(tree) == bool(orders)
    assert not orders or normal(tree.frontier()) in orders


def _disjoint_sets(rng, tree, count):
    """Arcs of an allowed order, so that a reduction often succeeds, and often with one pair exchanged."""
    order = list(rng.choice(sorted(tree)))
    if rng.random() < 0.5:
        i, j = rng.sample(range(len(order)), 2)
        order[i], order[j] = order[j], order[i]
    turn = rng.randrange(len(order))
    order = order[turn:] + order[:turn]
    cuts = [0, *sorted(rng.choices(range(len(order) + 1), k=count))]
    return [set(order[start:stop]) for start, stop in zip(cuts, cuts[1:], strict=False)]


def check_reductions(rng, trials, most=7):
    """Returns how often each operation left some order, and none."""
    outcomes = Counter()
    for _ in range(trials):
        n = rng.randint(min(most - 2, 6), most)
        tree, orders = PQTree(range(n)), all_orders(range(n))
        for _ in range(10):
            name = rng.choice(["reduce", "reduce_disjoint", "rotate"])
            sets = _disjoint_sets(rng, orders, {"reduce": 1, "rotate": 3}.get(name, rng.randint(2, 5)))
            result = tree.reduce_disjoint(sets) if name == "reduce_disjoint" else getattr(tree, name)(*sets)
            wanted = [sets[0] | sets[1], sets[1] | sets[2]] if name == "rotate" else sets
            kept = {order for order in orders if all(consecutive(order, each) for each in wanted)}
            assert_orders(result, kept)
            outcomes[name, bool(kept)] += 1
            if kept:
                tree, orders = result, kept
    return outcomes


def piece_orders(graph, piece):
    """The orders in which the leaves can end on the rim of a wheel, by networkx."""
    leaves = [tuple(sorted(edge)) for edge in graph.edges if (edge[0] in piece) != (edge[1] in piece)]
    orders = set()
    for order in all_orders(leaves):
        if order <= normal(order[::-1]):
            whole = nx.Graph(graph.subgraph(piece))
            nx.add_cycle(whole, order)
            whole.add_edges_from((leaf, end) for leaf in order for end in ("hub", *piece.intersection(leaf)))
            if nx.is_planar(whole):
                orders |= {order, normal(order[::-1])}
    return orders


def check_pieces(rng, trials):
    """Each piece is also cut in two and joined again. Returns how often it had an order, and none."""
    outcomes = Counter()
    for _ in range(trials):
        n = rng.randint(1, 8)
        graph = nx.empty_graph(n)
        graph.add_edges_from((rng.randrange(v), v) for v in range(1, n))
        graph.add_edges_from(
            rng.sample(list(combinations(range(n), 2)), min(rng.randint(0, 2 * n), n * (n - 1) // 2))
        )
        graph.add_edges_from((rng.randrange(n), n + leaf) for leaf in range(rng.randint(0, 5)))
        tree = PQTree.from_piece(graph, range(n))
        assert_orders(tree, piece_orders(graph, set(range(n))))
        outcomes[bool(tree)] += 1
        first = set(range(rng.randint(1, n)))
        pieces = [first, *nx.connected_components(graph.subgraph(set(range(n)) - first))]
        if all(_outside_is_connected(graph, piece, n) for piece in pieces):
            assert PQTree.join(*(PQTree.from_piece(graph, piece) for piece in pieces)) == tree
            outcomes["joined"] += len(pieces) > 1
    return outcomes


def _outside_is_connected(graph, piece, n):
    outside = nx.Graph(graph.subgraph(set(graph) - piece))
    nx.add_path(outside, range(n, len(graph)))
    return len(outside) == 0 or nx.is_connected(outside)


def _is_spherical(rotations):
    """Whether a connected map is planar, if its vertices have these cyclic orders of edges."""
    after = {
        (v, edge): ring[(i + 1) % len(ring)]
        for v, ring in enumerate(rotations)
        for i, edge in enumerate(ring)
    }
    ends = {}
    for v, edge in after:
        ends[edge] = ends.get(edge, 0) + v
    faces, darts = 0, set(after)
    while darts:
        faces += 1
        v, edge = next(iter(darts))
        while (v, edge) in darts:
            darts.remove((v, edge))
            v = ends[edge] - v
            edge = after[v, edge]
    return len(rotations) - len(ends) + faces == 2


def check_joins(rng, trials):
    """Joins of any trees, against all choices of an order for each. Returns how often one had an order."""
    outcomes = Counter()
    for _ in range(trials):
        count = rng.randint(2, 3)
        links = [(rng.randrange(v), v) for v in range(1, count)]
        links += [rng.sample(range(count), 2) for _ in range(rng.randint(0, 3))]
        links += [(rng.randrange(count),) for _ in range(rng.randint(0, 5))]
        rng.shuffle(links)
        trees = [PQTree(leaf for leaf, ends in enumerate(links) if v in ends) for v in range(count)]
        for v in range(count):
            while trees[v].count() > rng.choice([2, 2, 6]):
                trees[v] = trees[v].reduce(rng.sample(trees[v].leaves, 2)) or trees[v]
        outer, choices = (
            [leaf for leaf, ends in enumerate(links) if len(ends) == 1],
            list(product(*map(orders_of, trees))),
        )
        orders = {
            order
            for order in all_orders(outer)
            if any(_is_spherical([*choice, order[::-1]] if order else choice) for choice in choices)
        }
        assert_orders(trees[0].join(*trees[1:]), orders)
        outcomes[bool(orders)] += 1
    return outcomes
