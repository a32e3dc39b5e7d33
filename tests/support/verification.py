"""Runs `cgm.verify` on several numbers of ranks."""

import networkx as nx

import cgm


def verified(graph, ranks=(1, 3), **certificate):
    """The result, which must not depend on the ranks."""
    first, *others = (
        cgm.verify(graph, ranks=p, backend="threads", rank_edges=0, **certificate) for p in ranks
    )
    assert all((other.valid, other.reason) == (first.valid, first.reason) for other in others)
    assert first.valid == (first.proves is not None) == bool(first)
    return first


def fault(graph, ranks=(1, 3), **certificate):
    """The reason of a rejection."""
    result = verified(graph, ranks, **certificate)
    assert not result.valid
    return result.reason


def rotations_of(graph):
    """An embedding that networkx found, as a dict."""
    return nx.check_planarity(graph)[1].get_data()
