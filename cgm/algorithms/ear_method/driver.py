"""Algorithm 8.1: the stages of the ear method in their order."""

from dataclasses import dataclass

from cgm.algorithms.blocks import StOrder, st_order
from cgm.algorithms.ear_method import pairs
from cgm.algorithms.ear_method.bunches import bunches as find_bunches
from cgm.algorithms.ear_method.constraints import constraint_graph, two_colouring
from cgm.algorithms.ear_method.cyclic_orders import rotations, walk_around
from cgm.algorithms.ear_method.ear_tree import chords as find_chords
from cgm.algorithms.ear_method.ear_tree import ear_tree
from cgm.algorithms.ear_method.euler import unbalanced
from cgm.algorithms.ear_method.local_replacement import local_replacement
from cgm.algorithms.ear_method.st_tree import StGraph, st_graph, st_tree
from cgm.algorithms.ear_method.tufts import order_parallel_ears
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.errors import InputError
from cgm.graph.slices import assemble
from cgm.graph.types import Adjacency, Graph


@dataclass(frozen=True)
class Attempt:
    """The left-to-right order of the ears, which embeds every block that is planar."""

    graph: StGraph
    ear_of_edge: Array  #: of this rank's edges of `graph`

    names: Array  #: this rank's share of the ears
    tips: Array  #: their order from left to right
    failures: Array  #: positions; a block is planar if and only if no rank has one of its positions here

    def darts(self, comm: Comm) -> Array:
        with comm.phase("cyclic orders"):
            return rotations(comm, self.graph, self.ear_of_edge, self.names, self.tips)


def embed_by_ears(comm: Comm, graph: Graph) -> Adjacency | None:
    """The graph's rows in clockwise order, or None if it is not planar.

    O(log p) supersteps and O(N/p) memory per rank on every graph (Ramachandran and Reif).
    """
    darts = embed_blocks(comm, st_order(comm, graph))
    return None if darts is None else assemble(comm, graph.adjacency, darts)


def embed_blocks(comm: Comm, order: StOrder) -> Array | None:
    """This rank's share of the darts (tail, head), by tail and then clockwise; None if a block is not planar.

    The edge columns of `order` may be cut down to some whole blocks.
    """
    comm.ran("ears")
    with comm.phase("ear method"):
        attempt = attempt_blocks(comm, st_graph(comm, order), order.positions)
        return None if comm.any(len(attempt.failures)) else attempt.darts(comm)


def attempt_blocks(comm: Comm, graph: StGraph, positions: int) -> Attempt:
    """Choose the side of each ear as if every block were planar, and check the result.

    Two Euler tours, a list ranking, a spanning forest, and O(1) other supersteps.
    """
    if max(positions, 2 * graph.ears.total) >= pairs.LIMIT:
        raise InputError(f"the ear method takes at most {pairs.LIMIT // 2} edges; use --method pq")
    with comm.phase("st-tree"):
        spanning_tree = st_tree(comm, graph, positions)
    with comm.phase("local replacement"):
        ears, ear_of_edge = local_replacement(comm, graph, spanning_tree)
        del spanning_tree
    with comm.phase("ear tree"):
        tree = ear_tree(comm, ears)
        del ears
        chords = find_chords(comm, tree)
    with comm.phase("bunches"):
        bunches = find_bunches(comm, tree, positions)
    with comm.phase("tufts"):
        bunches = order_parallel_ears(comm, tree, bunches, chords)
    with comm.phase("constraint graph"):
        links = constraint_graph(comm, tree, bunches, chords)
        del chords
    with comm.phase("2-colouring"):
        on_right = two_colouring(comm, tree, links)
        del links
    with comm.phase("Euler check"):
        times = walk_around(comm, tree, bunches, on_right)
        failed = unbalanced(comm, tree.attachments(), times)
    # A trunk has no position, and is never the only unbalanced ear of its block.
    return Attempt(graph, ear_of_edge, tree.name, times[:, 0].copy(), tree.last[failed & (tree.last >= 0)])
