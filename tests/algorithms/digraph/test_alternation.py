from collections import Counter

import numpy as np
import pytest
from scipy.sparse import coo_array

import cgm
from cgm import arrays
from tests.support import digraphs
from tests.support.digraph_runs import random_parts


def _changes(directions):
    return sum(a != b for a, b in zip(directions, directions[1:] + directions[:1], strict=True))


def _check(n, arcs, **options):
    """Draw each arc by itself into the returned embedding, trace its faces anew, and count."""
    matrix = coo_array((np.ones(len(arcs)), tuple(arcs.T)), shape=(n, n))
    result = cgm.alternation(matrix, backend="threads", rank_edges=0, **options)
    arcs, walks = {(u, v) for u, v in arcs.tolist() if u != v}, result.faces.tolist()
    clockwise = {(walk[i - 1], walk[i - 2]): walk[i] for walk in walks for i in range(len(walk))}
    assert set(clockwise) == arcs | {(v, u) for u, v in arcs}
    after, counts, numbers = {}, Counter(), [0] * n
    for v, start in dict(clockwise.keys()).items():
        row = [start]
        while clockwise[v, row[-1]] != start:
            row.append(clockwise[v, row[-1]])
        ends = [(arc, arc[0] == v) for w in row for arc in ((v, w), (w, v)) if arc in arcs]
        after.update(zip(ends, ends[1:] + ends[:1], strict=True))
        numbers[v] = _changes([leaves for _, leaves in ends])
        kind = ("source" if ends[0][1] else "sink", "flow", "saddle")[min(numbers[v] // 2, 2)]
        assert result.vertex_kinds[v] == kind
        counts[kind + ("_vertices" if numbers[v] else "s")] += 1
    counts["isolated_vertices"] = n - counts.total()
    while after:
        end, directions = next(iter(after)), []
        while end in after:
            arc, leaves = after.pop(end)
            directions.append(leaves)
            end = arc, not leaves
        counts[("cycle", "flow", "saddle")[min(_changes(directions) // 2, 2)] + "_faces"] += 1
    assert result.vertex_numbers.tolist() == numbers and Counter(result.counts) == counts
    steps = ([(walk[i - 1], walk[i]) in arcs for i in range(len(walk))] for walk in walks)
    assert result.face_numbers.tolist() == list(map(_changes, steps))
    return result


@pytest.mark.parametrize("ranks", [1, 2, 5])
def test_the_numbers_are_those_of_a_drawing_with_every_arc(ranks):
    rng = np.random.default_rng(ranks)
    parts = [*random_parts(rng, 20), *((3, arcs) for arcs in digraphs.orientations(3))]
    n, arcs, _ = digraphs.union(parts)
    arcs = rng.permutation(n)[np.concatenate([arcs, arcs[:5], [(0, 0)]])]
    result = _check(n, arcs, ranks=ranks)
    assert all(result.counts.values())
    weak = digraphs.components(n, np.concatenate([arcs, arcs[:, ::-1]]))
    assert result.index == -2 * result.components == -2 * np.count_nonzero(np.bincount(weak) > 1)


def test_a_hub_that_spans_ranks_with_wide_ids(monkeypatch):
    monkeypatch.setattr(arrays, "NARROW_IDS", 8)
    spokes = np.stack([np.zeros(400, int), np.arange(1, 401)], axis=1)
    result = _check(401, digraphs.orient(spokes, np.random.default_rng(0), 0.2), ranks=6)
    assert result.counts["saddle_vertices"] == 1


@pytest.mark.parametrize("ranks", [1, 3])
def test_two_opposite_arcs_make_two_cycle_faces(ranks):
    result = _check(2, np.array([(0, 1), (1, 0)]), ranks=ranks)
    assert {kind: count for kind, count in result.counts.items() if count} == {
        "flow_vertices": 2,
        "cycle_faces": 2,
    }
    assert _check(2, np.empty((0, 2), int), ranks=ranks).index == 0
