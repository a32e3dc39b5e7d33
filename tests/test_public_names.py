"""The public surface is deliberate: a name may be added to this list, but none may leave it."""

import ast
from pathlib import Path

import cgm

RELEASED = """
AdjacencyTable Alternation Blocks Cliques Cost Drawing EarDecomposition Embedding Faces Filtered Forests
InputError InputWarning Lists Orientation Outerplanarity PQTree Phase Planarity Reachable RunError StNumbering
StrongComponents TriconnectedComponents Verification Witness alternation blocks check_planarity cliques draw
ear_decomposition faces filter_graphs forests generate orient outerplanarity planarity reachable st_numbering
strong_components triconnected_components verify
"""


def test_every_public_name_is_listed_and_documented():
    assert cgm.__all__ == RELEASED.split()
    assert all(getattr(cgm, name).__doc__ for name in cgm.__all__)


def test_type_checkers_see_the_same_names():
    tree = ast.parse(Path(cgm.__file__).read_text())
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    homes = {name.asname: node.module for node in imports for name in node.names if name.asname}
    assert homes == {name: getattr(cgm, name).__module__ for name in cgm.__all__}
