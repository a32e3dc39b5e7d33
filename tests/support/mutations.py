"""Damaged copies of valid files, which every reader must read or refuse alike on any number of ranks."""

import gzip
import random

from tests.support.files import SAMPLES, outcome, saved

_PIECES = [
    *(bytes([code]) for code in b"\n\n\r \t,;\"'#%*:/\\-+.0019e\0\xff\xc3"),
    *b"99999999999999999999 -9223372036854775808 1e+18 1.0 *Arcs *Matrix \xef\xbb\xbf #N/A".split(),
]


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 4])):
        place, kind = rng.randrange(len(data) + 1), rng.random()
        if kind < 0.6:
            data[place : place + rng.randrange(2)] = rng.choice(_PIECES)
        elif kind < 0.8:
            del data[place : place + rng.randrange(1, 12)]
        elif kind < 0.9:
            data[place:place] = data[rng.randrange(len(data) + 1) :][:30]
        else:
            del data[place:]
    return bytes(data)


def sweep(folder, seeds):
    """How many of the damaged files were read, and how many refused."""
    samples = sorted((SAMPLES / "inputs").iterdir())
    refused = 0
    for seed in seeds:
        rng = random.Random(seed)
        sample = samples[seed % len(samples)]
        data = sample.read_bytes()
        if sample.suffix in (".csv", ".tsv", ".edges"):  # longer than the sample that rank 0 judges
            data += data.partition(b"\n")[2] * 12
        data = mutated(data, rng)
        path = saved(folder, sample.name, gzip.compress(data) if rng.random() < 0.1 else data)
        try:
            refused += isinstance(outcome(path, rng.randint(2, 5), rng.choice([16, 31, 100])), str)
        except Exception as error:
            raise AssertionError(f"seed {seed}: {sample.name} as {data!r}") from error
    return len(seeds) - refused, refused
