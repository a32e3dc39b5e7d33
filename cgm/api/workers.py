"""Runs a task on new local MPI ranks, for `ranks=`. The caller's process never loads MPI.

The task and the outcomes travel through a private folder, as JSON beside .npy files.
"""

import json
import subprocess
import sys
import tempfile
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from cgm.api.call import Dealt, Outcome, Task
from cgm.api.door import Source
from cgm.bsp import Comm, Cost, Phase, launch
from cgm.errors import InputError, InputWarning, RunError


def _save(path: Path, value: Any) -> None:
    arrays = 0

    def encode(item: Any) -> Any:
        nonlocal arrays
        if isinstance(item, Dealt):
            return {"$dealt": item.rows}
        if isinstance(item, np.generic):
            return item.item()
        if item.dtype.hasobject:
            return {"$text": item.ravel().tolist(), "shape": item.shape}
        arrays += 1
        np.save(name := f"{path}.{arrays}.npy", item)
        return {"$array": name}

    path.write_text(json.dumps(value, default=encode))


def _load(path: Path) -> Any:
    def decode(item: dict[str, Any]) -> Any:
        if "$array" in item:
            return np.asarray(np.load(item["$array"], mmap_mode="r"))  # a rank reads only its share
        if "$text" in item:
            return np.array(item["$text"], object).reshape(item["shape"])
        return Dealt(item["$dealt"]) if "$dealt" in item else item

    return json.loads(path.read_text(), object_hook=decode)


def run_workers(task: Task, ranks: int, seed: int, rank_edges: int | None) -> list[Outcome]:
    """Each rank's outcome. The ranks' InputError, RunError and warnings are raised again here."""
    with tempfile.TemporaryDirectory(prefix="cgm-") as name:
        folder = Path(name)
        description = {
            "program": [task.program.__module__, task.program.__name__],
            "source": vars(task.source) | {"nodes": None},
            "params": task.params,
            "read_options": task.read_options,
            "comm": {"seed": seed, "rank_edges": rank_edges},
        }
        _save(folder / "task", description)
        command = [sys.executable, "-m", __name__, name, str(ranks)]
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as process:
            try:
                errors = process.communicate()[1]
            except BaseException:
                process.terminate()
                raise
        if (folder / "error").exists():
            is_input, message = _load(folder / "error")
            raise (InputError if is_input else RunError)(message)
        if process.returncode:
            raise RunError(f"the {ranks} ranks ended with status {process.returncode}: {errors.strip()}")
        outcomes = []
        for rank in range(ranks):
            values, route, cost, warned = _load(folder / str(rank))
            outcomes.append(Outcome(values, tuple(route), Cost(*cost)._replace(phases=_phases(cost[-1]))))
            for message in warned:
                warnings.warn(message, InputWarning, stacklevel=4)
        return outcomes


def _phases(rows: list[list[Any]]) -> tuple[Phase, ...]:
    return tuple(Phase(*row) for row in rows)


def _work(folder: Path, comm: Comm, description: dict[str, Any]) -> int:
    module, function = description["program"]
    program = getattr(import_module(module), function)
    task = Task(program, Source(**description["source"]), description["params"], description["read_options"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        outcome = task.run(comm, deal=True)
    warned = [str(warning.message) for warning in caught if warning.category is InputWarning]
    _save(folder / str(comm.rank), [outcome.values, outcome.route, outcome.cost, warned])
    return 0


def _main(name: str, ranks: str | None = None) -> int:
    """With `ranks`, become their launcher. Without, be one of them."""
    folder = Path(name)
    try:
        if ranks is not None:
            launch.start_ranks(int(ranks), ["-m", "cgm.api.workers", name])
        description = _load(folder / "task")
        return launch.run_rank(lambda comm: _work(folder, comm, description), **description["comm"])
    except (InputError, RunError) as error:
        if ranks is not None or launch.given_rank() == 0:
            _save(folder / "error", [isinstance(error, InputError), str(error)])
        return 0


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
