"""Runs random commands on random graphs and MPI rank counts, one after another, and checks every answer."""

import argparse
import json
import os
import random
import tempfile
from collections import Counter
from pathlib import Path

from tests.support.cli import cgm_here, cgm_process
from tests.support.processes import wait_until, working_in
from tests.support.questions import QUESTIONS, verification

SECONDS = 300  # after which a run counts as hung


def one_run(folder: Path, seed: int, most_ranks: int) -> tuple[str, int]:
    rng = random.Random(seed)
    name, question = rng.choice(list(QUESTIONS.items()))
    family, vertices = rng.choice(question.families), int(10 ** rng.uniform(1.1, 3.7))
    ranks, options = rng.randint(1, most_ranks), ["--seed", str(rng.randrange(100))]
    options += rng.choice([[], ["--rank-edges", "0"], ["--rank-edges", "0"], ["--rank-edges", "200"]])
    how = rng.choice(["-n", "-n in a pipe", "mpiexec"])
    print(f"{seed}: {question.words} {' '.join(options)}; {family}, {vertices}; {ranks} by {how}", flush=True)

    edges = question.pose(folder, family, vertices, seed)
    command, file, *rest = question.arguments
    if how == "mpiexec":
        ran = cgm_process(command, file, *rest, *options, ranks=ranks, timeout=SECONDS)
    else:
        piped = "" if how == "-n" else Path(file).read_text()
        ran = cgm_process(
            command, "-" if piped else file, *rest, *options, "-n", ranks, input=piped, timeout=SECONDS
        )
    assert (ran.status, ran.err) == (0, ""), ran
    question.judge(folder, edges, report := json.loads(ran.out))
    assert report["ranks"] == ranks
    if arguments := verification(name):
        assert cgm_here(*arguments, ranks=rng.randint(1, most_ranks)).report["valid"]
    assert wait_until(lambda: not working_in(folder), 10), "a process was left"
    assert not list(folder.glob(".*")), "a temporary file was left"
    return command, ranks


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/check soak", description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the number of the first run, which is its seed")
    parser.add_argument("--ranks", type=int, default=6, help="the most")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        os.chdir(folder := Path(name).resolve())
        done = [one_run(folder, seed, args.ranks) for seed in range(args.first, args.first + args.runs)]
    commands, ranks = map(Counter, zip(*done, strict=True))
    print(f"{len(done)} runs of {len(commands)} commands were right; by ranks: {dict(sorted(ranks.items()))}")


if __name__ == "__main__":
    main()
