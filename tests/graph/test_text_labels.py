import numpy as np
import pytest

from cgm.bsp.threads import run_threads
from cgm.graph.text_labels import number_names, pack
from tests.support.spmd import share_of

RNG = np.random.default_rng(0)
NAMES = {
    "random": [f"né{i}" * (1 + i % 3) for i in RNG.integers(0, 3000, 8000)],
    "one hub": [name for i in range(4000) for name in ("hub", f"leaf {i}")],
    "all equal": [""] * 100,
    "fewer than ranks": ["b", "a", "b"],
    "none": [],
}


@pytest.mark.parametrize("ranks", [1, 2, 7])
@pytest.mark.parametrize("kind", NAMES)
def test_names_are_numbered_in_the_order_in_which_they_first_occur(kind, ranks):
    expected = {name: i for i, name in enumerate(dict.fromkeys(NAMES[kind]))}

    def program(comm):
        mine = share_of(comm, NAMES[kind])
        (numbers,), labels = number_names(comm, [pack(mine)])
        assert numbers.tolist() == [expected[name] for name in mine] and labels.count == len(expected)
        assert labels.names(comm, numbers).tolist() == mine
        assert labels.vertices(comm, np.array([*mine, "absent"], object)).tolist() == [*numbers, -1]

    run_threads(ranks, program)


@pytest.mark.parametrize("kind", ["random", "one hub"])
def test_no_rank_sees_more_than_its_share(kind):
    share = len(pack(NAMES[kind])) / 16

    def program(comm):
        with comm.phase("solve"):
            _, labels = number_names(comm, [pack(share_of(comm, NAMES[kind]))])
        return len(labels.packed), comm.cost()

    held, costs = zip(*run_threads(16, program), strict=True)
    assert max(held) < share and costs[0].supersteps == 6 and costs[0].max_superstep_bytes < 1.5 * share
