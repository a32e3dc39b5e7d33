"""Guattery and Miller's rules on an embedded acyclic digraph, one step at a time, for checks by brute force.

Nothing here is fast or shared with the product: faces are traced anew and pointers are moved at once.
A dart is (arc, 0) at the arc's tail and (arc, 1) at its head, and names the angle that follows it clockwise.
"""

import random
from collections import Counter

import networkx as nx


def twin(dart):
    return dart[0], 1 - dart[1]


class Model:
    """A planar acyclic digraph whose `pins` may be neither removed nor merged."""

    def __init__(self, arcs, pins):
        self.pins = set(pins)
        self.ends = {number: list(arc) for number, arc in enumerate(arcs)}
        self.next_arc = len(arcs)
        self.pointers = {}  # angle -> vertex
        darts = {(arc[end], arc[1 - end]): (number, end) for number, arc in enumerate(arcs) for end in (0, 1)}
        rotations = nx.check_planarity(nx.Graph(list(arcs)))[1].get_data()
        self.around = {v: [darts[v, w] for w in row] for v, row in rotations.items()}

    def at(self, dart):
        return self.ends[dart[0]][dart[1]]

    def turn(self, dart, by=1):
        row = self.around[self.at(dart)]
        return row[(row.index(dart) + by) % len(row)]

    def face(self, angle):
        angles = [angle]
        while (following := twin(self.turn(angles[-1]))) != angle:
            angles.append(following)
        return angles

    def switches(self, angle):
        return angle[1] == self.turn(angle)[1]

    def alternation(self, angle):
        return sum(map(self.switches, self.face(angle)))

    def free(self, v, end):
        """Whether v is a source (end 0) or a sink (end 1) that the rules may touch."""
        return v not in self.pins and all(dart[1] == end for dart in self.around[v])

    def inner(self, v):
        return v not in self.pins and sorted(dart[1] for dart in self.around[v]) == [0, 1]

    def onwards(self, dart):
        """The darts by which the topological edge that starts with this one leaves its vertices."""
        darts = [dart]
        while self.inner(self.at(twin(darts[-1]))):
            darts.append(self.turn(twin(darts[-1])))
        return darts

    def digraph(self):
        graph = nx.DiGraph(list(map(tuple, self.ends.values())))
        graph.add_edges_from((self.at(angle), target) for angle, target in self.pointers.items())
        graph.add_nodes_from(self.pins)
        return graph

    def unlink(self, dart, fallback=None):
        v, before = self.at(dart), self.turn(dart, -1)
        kept = [self.pointers.pop(angle, None) for angle in (before, dart)] + [fallback]
        self.around[v].remove(dart)
        if not self.around[v]:
            del self.around[v]
        elif not self.switches(before) and (kept := [target for target in kept if target is not None]):
            self.pointers[before] = kept[0]

    def delete(self, darts, fallback=None):
        for dart in darts:
            self.unlink(dart, fallback if dart == darts[0] else None)
            self.unlink(twin(dart))
            del self.ends[dart[0]]

    def identify(self, angle, other):
        """Merge the vertex of `other` into that of `angle`, through these two angles."""
        v, w = self.at(angle), self.at(other)
        row, moved = self.around[v], self.around.pop(w)
        here, there = row.index(angle) + 1, moved.index(other) + 1
        row[here:here] = moved[there:] + moved[:there]
        for arc, end in moved:
            self.ends[arc][end] = v
        self.redirect({w}, v)

    def redirect(self, old, new):
        self.pointers = {angle: new if to in old else to for angle, to in self.pointers.items()}

    def cut_saddle_face(self, angle):
        run = [angle, twin(self.turn(angle))]
        while not self.switches(run[-1]):
            run.append(twin(self.turn(run[-1])))
        arc, self.next_arc = self.next_arc, self.next_arc + 1
        self.ends[arc] = [None, None]
        for corner in (run[0], run[-1]):
            row = self.around[self.at(corner)]
            self.ends[arc][corner[1]] = self.at(corner)
            row.insert(row.index(corner) + 1, (arc, corner[1]))

    def top_bottom(self, darts):
        last = self.at(twin(darts[-1]))
        onward = {}  # (inner vertex, side) -> where a pointer that crosses it on that side lands

        def landing(v, side):
            return onward.get((v, side), v)

        for dart in reversed(darts[1:]):
            for side, angle in enumerate((dart, self.turn(dart))):
                onward[self.at(dart), side] = landing(self.pointers.get(angle, self.at(twin(dart))), side)
        self.pointers = {angle: landing(to, angle[1]) for angle, to in self.pointers.items()}
        first = self.at(twin(darts[0]))
        self.delete(darts, landing(first, self.turn(darts[0], -1)[1]) if len(darts) > 1 else last)

    def degree_one(self, darts):
        self.redirect({self.at(dart) for dart in darts}, self.at(twin(darts[-1])))
        self.delete(darts)
        self.pointers = {angle: to for angle, to in self.pointers.items() if to != self.at(angle)}

    def contract(self, darts):
        angle, other = self.turn(darts[0], -1), self.turn(twin(darts[-1]), -1)
        self.redirect({self.at(twin(dart)) for dart in darts}, self.at(angle))
        self.delete(darts)
        self.identify(angle, other)

    def merge(self, darts, other):
        self.identify(self.turn(darts[0], -1), other)
        if self.alternation(darts[0]) == 2:
            self.top_bottom(darts if darts[0][1] == 0 else self.onwards(twin(darts[-1])))
        else:
            self.delete(darts)

    def is_true(self, darts):
        """Whether no pointer enters a red edge or leaves a blue one."""
        vertices = {self.at(twin(dart)) for dart in darts}
        touched = self.pointers.values() if darts[0][1] == 0 else map(self.at, self.pointers)
        return not vertices.intersection(touched)

    def moves(self):
        """Each applicable rule, as (name, function, arguments)."""
        for dart in [dart for v, row in self.around.items() if not self.inner(v) for dart in row]:
            darts, end = self.onwards(dart), dart[1]
            far = twin(darts[-1])
            v, w = self.at(dart), self.at(far)
            kinds = {self.alternation(dart), self.alternation(far)}
            apart = far not in self.face(dart)
            if self.alternation(far) > 2 and self.turn(dart, -1)[1] == end and not self.switches(far):
                yield "saddle faces", self.cut_saddle_face, (self.turn(dart, -1),)
            extreme = all(self.switches(d) or self.switches(self.turn(d, -1)) for d in (dart, far))
            if end == 0 and apart and kinds == {2} and extreme:
                yield "TB with inner vertices" if len(darts) > 1 else "TB", self.top_bottom, (darts,)
            if not self.free(v, end):
                continue
            if len(self.around[v]) == 1:
                yield "degree 1", self.degree_one, (darts,)
                continue
            if apart and min(kinds) > 2:
                yield ("source arc", "sink arc")[end], self.delete, (darts,)
            alone = [d[1] for d in self.around[w]].count(far[1]) == 1 < len(self.around[w])
            if alone and w not in self.pins and self.is_true(darts):
                yield ("red", "blue")[end], self.contract, (darts,)
            if self.alternation(far) > 2 and self.switches(far):
                other = twin(self.onwards(self.turn(far))[-1])
                if self.at(other) != v and self.free(self.at(other), end):
                    yield ("sUs", "tUt")[end], self.merge, (darts, other)


def paths(graph, vertices):
    return {(u, v) for u in vertices for v in nx.descendants(graph, u) if v in vertices}


def check_rules(arcs, pins, seed) -> Counter:
    """Apply random rules until none applies, check the model after each, and count them."""
    choose, model, used = random.Random(seed).choice, Model(arcs, pins), Counter()
    original = model.digraph()
    while moves := list(model.moves()):
        name, rule, arguments = choose(moves)
        rule(*arguments)
        used[name] += 1
        used["steps with pointers"] += bool(model.pointers)
        left = model.pins | {v for v in model.around if not model.free(v, 0) and not model.free(v, 1)}
        assert paths(model.digraph(), left) == paths(original, left), (name, arcs, pins, seed)
        faces = {min(model.face(dart)) for row in model.around.values() for dart in row}
        parts = nx.number_connected_components(nx.Graph(list(map(tuple, model.ends.values()))))
        assert len(model.around) - len(model.ends) + len(faces) == 2 * parts, (name, arcs, pins, seed)
        for angle, target in model.pointers.items():
            assert model.alternation(angle) == 2, (name, arcs, pins, seed)
            assert target in map(model.at, model.face(angle)), (name, arcs, pins, seed)
    return used
