"""The public graph files beside the checkout (or in $CGM_GRAPHS), with their true answers."""

import csv
import os
from pathlib import Path
from typing import NamedTuple

import pytest

FOLDER = Path(os.environ.get("CGM_GRAPHS", Path(__file__).resolve().parents[3] / "shared" / "graphs"))
needs_graphs = pytest.mark.skipif(not FOLDER.is_dir(), reason="the public graph files are absent")


class Listed(NamedTuple):
    name: str  # such as pace/NY.gr.xz
    path: Path
    vertices: int
    edges: int
    planar: bool


def rows():
    if not FOLDER.is_dir():
        return []
    with open(FOLDER / "SOURCES.tsv", newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def listed(*folders, max_edges=float("inf")):
    """The files that hold one graph, in the given folders or in all."""
    return [
        Listed(
            row["file"], FOLDER / row["file"], int(row["vertices"]), int(row["edges"]), row["planar"] == "yes"
        )
        for row in rows()
        if row["planar"] in ("yes", "no")
        and int(row["edges"]) <= max_edges
        and (not folders or row["file"].split("/")[0] in folders)
    ]
