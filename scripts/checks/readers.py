"""Damages the sample files at random: each must be read or refused alike on one rank and on several."""

import argparse
import tempfile
from pathlib import Path

from tests.support.mutations import sweep


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        read, refused = sweep(Path(folder), range(args.first_seed, args.first_seed + args.files))
    print(f"{read:,} files were read and {refused:,} refused, alike on one rank and on several")


if __name__ == "__main__":
    main()
