"""Shows the phase of a long run on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cgm.bsp.ledger import Ledger

DELAY = 1.0  #: a shorter run shows nothing
PERIOD = 0.25


@contextmanager
def progress(ledger: Ledger) -> Iterator[None]:
    """Keep one line up to date while the block runs, and erase it afterwards."""
    start, done = time.perf_counter(), threading.Event()

    def show() -> None:
        width, pause = 0, DELAY
        while not done.wait(pause):
            line = f"{time.perf_counter() - start:6.1f} s  {' > '.join(ledger.path[:3])}"[:79]
            width, pause = max(width, len(line)), PERIOD
            print(f"\r{line:<{width}}\r", end="", file=sys.stderr, flush=True)
        if width:
            print(f"\r{'':<{width}}\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
