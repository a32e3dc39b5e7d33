"""Feeds damaged files to the readers and to `cgm verify`, which must not fail or accept a false proof.

`scripts/check memory` runs this under AddressSanitizer.
"""

import argparse
import gzip
import io
import os
import random
import struct
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np

import cgm
from tests.support.cli import cgm_here
from tests.support.files import SAMPLES, small_blocks
from tests.support.mutations import mutated

_EXTREMES = [0, 1, -1, 127, 128, 255, 2**15, 2**16 - 1, 2**31 - 1, -(2**31), 2**32, 2**63 - 1]
_TRIANGLES = [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]
_POINTS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
_PLY = (
    "ply\nformat %s 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 4\nproperty list uchar int vertex_indices\nend_header\n"
)


def _meshes() -> dict[str, bytes]:
    rows = [*_POINTS, *((3, *triangle) for triangle in _TRIANGLES)]
    corners = [[_POINTS[v] for v in triangle] for triangle in _TRIANGLES]
    loops = ("".join("vertex {} {} {}\n".format(*point) for point in points) for points in corners)
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    return {
        "text.ply": (_PLY % "ascii" + "".join(" ".join(map(str, row)) + "\n" for row in rows)).encode(),
        "binary.ply": (_PLY % "binary_little_endian").encode()
        + b"".join(struct.pack("<3f" if len(row) == 3 else "<B3i", *row) for row in rows),
        "text.stl": f"solid s\n{facets}endsolid s\n".encode(),
        "binary.stl": struct.pack("<80xI", 4)
        + b"".join(struct.pack("<12x9f2x", *np.ravel(c)) for c in corners),
    }


def graph_files() -> dict[str, bytes]:
    """A valid file of each format."""
    wheel, array = nx.wheel_graph(7), io.BytesIO()
    np.save(array, np.array(wheel.edges, np.int32))
    codes = [nx.wheel_graph(7), nx.petersen_graph(), nx.path_graph(70)]
    files = {path.name: path.read_bytes() for path in sorted((SAMPLES / "inputs").iterdir())} | _meshes()
    return files | {
        "wheel.npy": array.getvalue(),
        "wheel.graphml": "\n".join(nx.generate_graphml(wheel)).encode(),
        "wheel.gml": "\n".join(nx.generate_gml(wheel)).encode(),
        "names.dot": b'strict digraph g { a -> {b "c d"} -> e:p [w=1]; subgraph s { <g> -> a } /* x */ }\n',
        "one.g6": nx.to_graph6_bytes(wheel),
        "one.s6": nx.to_sparse6_bytes(wheel),
        "one.pc": (SAMPLES / "outputs" / "embedding.pc").read_bytes(),
        "many.g6": b"".join(nx.to_graph6_bytes(graph, header=False) for graph in codes),
        "many.s6": b"".join(nx.to_sparse6_bytes(graph, header=False) for graph in codes),
        "many.pc": b">>planar_code<<" + bytes([3, 2, 3, 0, 3, 1, 0, 1, 2, 0]) * 3,
    }


def certificates() -> list[tuple[str, str, bytes, str, str]]:
    """The option, a name and the bytes; the graph that it fits, and a near one that none can fit."""
    k5, k4 = nx.complete_graph(range(1, 6)), nx.complete_graph(range(1, 5))
    for name, graph in {"k5": k5, "k4": k4}.items():
        nx.write_edgelist(graph, f"{name}.txt", data=False)
        graph.remove_edge(1, 2)
        nx.write_edgelist(graph, f"{name}-1.txt", data=False)
    made = [
        *(("planarity", "--embedding", f"e.{kind}", "k5-1.txt", "k5.txt") for kind in ("txt", "npz", "pc")),
        *(
            ("planarity", "--witness", f"w.{kind}", "k5.txt", "k5-1.txt")
            for kind in ("txt", "npy", "graphml")
        ),
        ("outerplanar", "--witness", "minor.txt", "k4.txt", "k4-1.txt"),
        ("outerplanar", "--order", "order.txt", "k4-1.txt", "k4.txt"),
    ]
    found = []
    for command, option, name, true, false in made:
        assert cgm_here(command, true, option.replace("--order", "-o"), name).status == 0
        found.append((option, name, Path(name).read_bytes(), true, false))
    return found


def damaged(data: bytes, rng: random.Random) -> bytes:
    """Text is damaged by words, and binary fields by extreme values."""
    if rng.random() < (0.8 if data.isascii() and b"\0" not in data else 0.2):
        return mutated(data, rng)
    place, width = rng.randrange(len(data)), rng.choice([1, 1, 2, 4, 8])
    value = rng.choice([*_EXTREMES, rng.randrange(256), rng.randrange(8)]) % 256**width
    return data[:place] + value.to_bytes(width, "little") + data[place + width :]


def damaged_arrays(data: bytes, rng: random.Random) -> bytes:
    """An .npz with valid checksums, which damage to its bytes would never get past."""
    arrays, packed = dict(np.load(io.BytesIO(data))), io.BytesIO()
    name = rng.choice(sorted(arrays))
    values = arrays[name].astype(np.int64).ravel()
    values[rng.randrange(len(values))] = rng.choice([*_EXTREMES, *range(20)])
    arrays[name] = values[: rng.choice([None, None, -1])].astype(rng.choice(["i8", "i8", "i4", "u1", "f8"]))
    np.savez(packed, **arrays)
    return packed.getvalue()


def attempt(name: str, data: bytes, arguments: list[str], allowed: set[int], rng: random.Random) -> int:
    Path(name).write_bytes(gzip.compress(data) if rng.random() < 0.05 else data)
    ranks = rng.choice([1, 1, 1, 2, 3])
    Path("last").write_text(f"cgm {' '.join(arguments)} on {ranks} ranks, where {name} is {data!r}")
    with small_blocks(rng.choice([16, 100, 2**16])):
        ran = cgm_here(*arguments, "--rank-edges", 0, ranks=ranks)
    if ran.status not in allowed:
        print(f"{Path('last').read_text()}\n  gave {ran.status}: {ran.out}{ran.err}", flush=True)
        return -1
    return ran.status


def query_table(rng: random.Random) -> int:
    """A saved AdjacencyTable is mapped unread, so its kernel meets the damage."""
    data = damaged(rng.choice(sorted((SAMPLES / "tables").iterdir())).read_bytes(), rng)
    Path("last").write_text(f"AdjacencyTable.load of {data!r}")
    Path("table").unlink(missing_ok=True)
    Path("table").write_bytes(data)
    try:
        table = cgm.AdjacencyTable.load("table")
        names = [*table.vertices[:20], 99]
        for name in names:
            table.has_edge(name, names)
    except cgm.InputError:
        return 2
    return 0


def one_case(
    seed: int, graphs: list[tuple[str, bytes]], proofs: list[tuple[str, str, bytes, str, str]]
) -> int:
    rng = random.Random(seed)
    if seed % 20 == 0:
        return query_table(rng)
    if seed % 3:
        name, data = rng.choice(graphs)
        command = ["filter", "-o", "kept"] if name.startswith("many") else ["planarity", "--embedding", "out"]
        return attempt(name, damaged(data, rng), [*command, name, "--max-vertices", "9999"], {0, 2}, rng)
    option, name, data, true, false = rng.choice(proofs)
    data = (damaged_arrays if name.endswith(".npz") and rng.random() < 0.7 else damaged)(data, rng)
    graph, allowed = (true, {0, 1, 2}) if rng.random() < 0.6 else (false, {1, 2})
    against = ["--against", "planarity"] if name.startswith("w.") else []
    return attempt(name, data, ["verify", graph, option, name, *against], allowed, rng)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/check fuzz", description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of CPU time (default: 60)")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    args = parser.parse_args()
    statuses: Counter[int] = Counter()

    def unraisable(error: "sys.UnraisableHookArgs") -> None:  # a bounds check in a function that cannot raise
        print(f"{Path('last').read_text()}\n  {error.object}: {error.exc_value!r}", file=sys.__stdout__)
        statuses[-1] += 1

    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        print(f"after a crash, {folder}/last tells the case", flush=True)
        graphs, proofs, seed = list(graph_files().items()), certificates(), args.first
        for name, data in graphs:
            command = "filter --count" if name.startswith("many") else "planarity"
            statuses[attempt(name, data, [*command.split(), name], {0}, random.Random(0))] += 1
        sys.unraisablehook, stop = unraisable, time.process_time() + args.seconds
        while time.process_time() < stop:
            statuses[one_case(seed, graphs, proofs)] += 1
            seed += 1
    outcomes = f"{statuses[0]:,} answered, {statuses[1]:,} rejected, {statuses[2]:,} refused"
    print(f"seeds {args.first} to {seed - 1}: {outcomes}, {statuses[-1]} faults")
    return int(statuses[-1] > 0)


if __name__ == "__main__":
    sys.exit(main())
