import gzip
import io
import pickle

import numpy as np
import pytest

from tests.support.files import read, refusal, saved

ROWS = np.random.default_rng(0).integers(0, 100, (51, 2))


def stored(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.fixture(autouse=True)
def few_rows_at_a_time(monkeypatch):
    monkeypatch.setattr("cgm.io.formats.npy.ROWS", 7)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    "array",
    [
        *(ROWS.astype(dtype) for dtype in ("i1", "<i4", ">i8", "u8", "f4")),
        ROWS * 2**50 - 2**55,
        np.column_stack([ROWS, np.full(51, 0.5)]),
        ROWS[:0],
        ROWS[:1],
    ],
    ids=lambda array: f"{array.dtype.str}{array.shape}",
)
def test_arrays(array, order, pack, tmp_path):
    result = read(saved(tmp_path, "a", pack(stored(np.asarray(array, order=order)))))
    assert result == (list(map(tuple, array[:, :2].tolist())), None, True, [])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (stored(ROWS)[:-1], "the file is truncated"),
        (stored(ROWS)[:40], "not a valid .npy file"),
        (stored(ROWS.T), "expected an array of shape (m, 2), found (2, 51); transpose it"),
        (stored(np.vstack([ROWS, [[1, 2.5]]])), "row 51 holds 2.5"),
        (stored(np.array([[1, np.nan]])), "row 0 holds nan"),
        (stored(np.array([[1, 2**63]], "u8")), "row 0 holds 9223372036854775808"),
        (stored(np.array([["a", "b"]])), "expected an array of integers"),
        (stored(ROWS).replace(b"(51, 2), }" + b" " * 12, b"(51000000000000, 2), }"), "--max-edges"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, message, pack, tmp_path):
    assert message in refusal(saved(tmp_path, "a.npy", pack(data)))


def test_nothing_is_unpickled(tmp_path, monkeypatch):
    path = saved(tmp_path, "a.npy", stored(ROWS.astype(object)))
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    assert "nothing is unpickled" in refusal(path)
