"""Load what result_test.go wrote, as a user would: python check_exports.py FRESH FROZEN"""

from __future__ import annotations

import json
import sys
from pathlib import Path

import numpy as np
import scipy.io
from numpy.testing import assert_array_equal, assert_equal

RAMP = np.arange(24).reshape(2, 3, 4) / 4 - 1
TRACE = {
    "iteration": [0, 1],
    "error": [0.5, np.nan],
    "residual": [0.25, 1e-11],
    "seconds": [0.001, 0.002],
    "alpha": [-1.5, np.nan],
    "norms": [[1, 2, 3, 4], [np.nan] * 4],
    "weights": [[5, 6, 7, 8], [np.nan] * 4],
}


def check_result(result: dict, factors: list[np.ndarray]) -> None:
    assert_equal(
        (str(result["format"]), int(result["version"]), str(result["status"])), ("modewise-result", 1, "converged")
    )
    assert_equal(json.loads(str(result["spec"])), {"rank": [2, 2, 2], "note": "η"})
    assert_array_equal(np.einsum("abc,ia,jb,kc->ijk", result["core"], *factors), RAMP)
    assert_array_equal(result["full"], RAMP)
    for name, values in TRACE.items():
        assert_array_equal(result["trace"][name], values)


def check(folder: Path) -> None:
    npz = np.load(folder / "result_v1.npz")
    check_result(npz, [npz[f"factor_{k}"] for k in (1, 2, 3)])
    mat = scipy.io.loadmat(folder / "result_v1.mat", simplify_cells=True)
    check_result(mat, list(mat["factors"]))

    npz = np.load(folder / "result_v1_names.npz")
    mat = scipy.io.loadmat(folder / "result_v1_names.mat", simplify_cells=True)
    for result, labels in (npz, npz["labels_1"]), (mat, mat["labels"][0]):
        assert_equal(list(result["modes"]), ["strain", "dose", "day"])
        assert_equal(list(labels), ["wild type", "Δmut"])
        assert_equal((str(result["status"]), str(result["verdict"])), ("cancelled", "unfinished"))
        assert_equal(json.loads(str(result["unfillable"]))["slices"], [[], [2], []])

    csv = np.genfromtxt(folder / "result_v1.csv", delimiter=",", names=True)
    assert_array_equal(csv["alpha"], TRACE["alpha"])
    assert_array_equal([csv["norm_core"][0], csv["weight_3"][0]], [1, 8])

    bundle = np.load(folder / "bundle_v1.npz")
    expected = {
        "format": "modewise-bundle",
        "version": 1,
        "y": [0.5, -1, 2],
        "shape": [2, 3, 4],
        "rank": [2, 2, 2],
        "first_1": np.arange(1, 13).reshape(2, 6) / 8,
        "first_2": np.arange(1, 9).reshape(2, 4) / 8,
        "second_signs": [1, -1, -1, 1],
        "second_rows": [3, 0, 2],
        "truth": RAMP,
    }
    assert_equal(set(bundle), set(expected))
    for name, values in expected.items():
        assert_array_equal(bundle[name], values)
    assert_equal(bundle["second_rows"].dtype, np.dtype("i8"))


if __name__ == "__main__":
    fresh, frozen = map(Path, sys.argv[1:])
    check(fresh)
    check(frozen)
    # A method with no blocks leaves the norms and weights with no columns.
    assert_equal(np.load(fresh / "bare.npz")["trace"]["weights"].shape, (1, 0))
    assert_equal(scipy.io.loadmat(fresh / "bare.mat")["trace"]["weights"][0, 0].shape, (1, 0))
