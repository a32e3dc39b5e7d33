"""Each operation against sets of cyclic orders that are listed by brute force."""

import pickle
import random
from itertools import permutations, product
from math import factorial

import networkx as nx
import pytest

import cgm
from cgm import InputError, PQTree
from tests.support.pq_orders import (
    all_orders,
    check_joins,
    check_pieces,
    check_reductions,
    consecutive,
    orders_of,
)


@pytest.mark.parametrize("seed", range(4))
def test_reductions_keep_exactly_the_orders_that_satisfy_them(seed):
    outcomes = check_reductions(random.Random(seed), 100)
    assert min(outcomes[key] for key in product(("reduce", "reduce_disjoint", "rotate"), (False, True))) > 3


def test_a_piece_has_the_orders_of_its_embeddings():
    assert min(check_pieces(random.Random(1), 120)[verdict] for verdict in (False, True)) > 10


def test_a_join_has_the_orders_of_the_union():
    assert min(check_joins(random.Random(2), 150)[verdict] for verdict in (False, True)) > 10


@pytest.mark.parametrize("n", range(7))
def test_a_new_tree_allows_every_order(n):
    assert orders_of(PQTree(range(n))) == all_orders(range(n))
    assert PQTree(range(n)).count() == factorial(max(n - 1, 0))


def test_trees_are_equal_exactly_if_their_orders_are():
    rng, seen = random.Random(3), {}
    for _ in range(400):
        tree, orders = PQTree(rng.sample(range(6), 6)), all_orders(range(6))
        for _ in range(rng.randint(0, 3)):
            leaves = rng.sample(range(6), rng.randint(2, 4))
            tree, orders = tree.reduce(leaves), {order for order in orders if consecutive(order, leaves)}
        twin = seen.setdefault(frozenset(orders), tree)
        assert tree == twin and hash(tree) == hash(twin) and tree.canonical() == twin.canonical()
    assert len(set(seen.values())) == len({tree.canonical() for tree in seen.values()}) == len(seen) > 100
    assert PQTree("ab") != PQTree("ac") and PQTree("ab") != "ab"


def test_leaves_of_mixed_kinds():
    leaves = [None, 1, "a", (2, 3), frozenset([1]), frozenset([2])]
    trees = {PQTree(order).reduce([1, "a"]).reduce([None, 1]) for order in list(permutations(leaves))[::37]}
    assert [tree.count() for tree in trees] == [12]
    assert PQTree([2, 10, "x", "y"]).reduce([2, "x"]) == PQTree([2 + 0j, 10, "x", "y"]).reduce([10, "y"])
    assert PQTree([2, 10, 11, "x"]).reduce([2, "x"]) != PQTree([2 + 0j, 10, 11, "x"]).reduce([10, "x"])


def test_a_frontier_starts_at_its_reference():
    tree = PQTree("abcde").rotate("e", "b", "d")
    assert tree.frontier("b") in {tuple("beacd"), tuple("becad"), tuple("bdace"), tuple("bdcae")}
    assert tree.frontier()[0] == "a" and PQTree([]).frontier() == ()


def test_trees_are_immutable_and_survive_pickling():
    tree = PQTree("abcde")
    reduced = tree.reduce("ab")
    assert (tree.count(), reduced.count()) == (24, 12) and pickle.loads(pickle.dumps(reduced)) == reduced
    with pytest.raises(AttributeError):
        tree.leaves = ()


def test_the_null_tree_stays_null():
    null = PQTree("abcd").reduce("ab").reduce("bc").reduce("bd")
    assert not null and null.count() == 0 and null.canonical() == "null"
    assert (
        not null.reduce("a")
        and not null.join(PQTree("dxy"))
        and null.join(PQTree("dx")).leaves == tuple("abcx")
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PQTree("aba"), "'a' is given twice"),
        (lambda: PQTree("abc").reduce("az"), "no leaf 'z'"),
        (lambda: PQTree("abc").frontier("z"), "no leaf 'z'"),
        (lambda: PQTree("abcd").reduce_disjoint(["ab", "bc"]), "two hold 'b'"),
        (lambda: PQTree("abcd").rotate("ab", "c", "a"), "two hold 'a'"),
        (lambda: PQTree("ab").join(PQTree("cd")), "connected"),
        (lambda: PQTree("ab").join(PQTree("ac"), PQTree("ad")), "the leaf 'a'"),
        (lambda: PQTree.from_piece([(0, 1), (1, 2)], [0, 2]), "connected"),
        (lambda: PQTree.from_piece([(0, 1)], []), "one or more"),
        (lambda: PQTree.from_piece([(0, 1)], [5]), "no vertex 5"),
        (lambda: PQTree.from_piece(nx.complete_graph(5), range(4)).frontier(), "null tree"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_joining_the_halves_of_a_mesh_gives_the_tree_of_their_union():
    edges = cgm.generate("grid", 10_000)
    low, middle, both = (PQTree.from_piece(edges, range(*rows)) for rows in [(3000,), (3000, 7000), (7000,)])
    assert low.join(middle) == both and both.count() == 2 and len(both.leaves) == 100


def test_deep_and_wide_trees_need_no_recursion():
    n = 30_000
    comb = [(v, v + 1) for v in range(n - 1)] + [(v, n) for v in range(n)]
    deep = PQTree.from_piece(comb, range(n))
    assert deep.count() == 2 ** (n - 2) and deep.canonical().count("(") == 2 * n - 2
    assert deep.reduce([(0, n), (n - 1, n)]).count() == 2
    pairs = PQTree(range(n)).reduce_disjoint(zip(range(0, n, 2), range(1, n, 2), strict=True))
    assert pairs.count() == factorial(n // 2 - 1) << n // 2
    assert pairs.reduce_disjoint(zip(range(1, n, 2), range(2, n, 2), strict=False)).frontier() == tuple(
        range(n)
    )
