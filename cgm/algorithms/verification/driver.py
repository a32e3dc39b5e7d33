"""Chooses the check, and turns a rejection into a verdict."""

from dataclasses import dataclass

from cgm.algorithms.verification.verdict import Rejected, Verdict
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.graph.types import Graph

CERTIFICATES = ("embedding", "witness", "order")
AGAINST = ("planarity", "outerplanarity")


@dataclass(frozen=True)
class Listed:
    """A rank's share of a certificate, by name and in its order. Nothing in it is trusted."""

    what: str  #: one of CERTIFICATES
    #: The rows' vertices and the darts' tails and heads; or a witness's (k, 2) edges; or an order.
    columns: tuple[Array, ...]
    numbered: bool = False  #: whether an embedding gives numbers from 0 in place of names
    claim: str | None = None  #: what a witness says that it subdivides


def check(comm: Comm, graph: Graph, listed: Listed, against: str | None = None) -> Verdict:
    """With `against`, a witness must rule that out. O(log p) supersteps and O(N/p) memory per rank."""
    comm.ran(listed.what)
    try:
        with comm.phase("verify"):
            if listed.what == "embedding":
                from cgm.algorithms.verification.embedding import check_embedding

                vertices, tails, heads = listed.columns
                return check_embedding(comm, graph, vertices, tails, heads, listed.numbered)
            if listed.what == "witness":
                from cgm.algorithms.verification.witness import check_witness

                return check_witness(comm, graph, listed.columns[0], listed.claim, against)
            from cgm.algorithms.verification.order import check_order

            return check_order(comm, graph, listed.columns[0])
    except Rejected as rejection:
        return rejection.verdict
