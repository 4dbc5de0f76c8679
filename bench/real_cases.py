"""The cases of real.js, and the NumPy peer on them. Both commands print JSON.

python real_cases.py write PUBLIC_DATA CASES   writes NAME.npy, with NaN for gaps, and NAME.truth.npy
python real_cases.py peer CASES NAME SEED [OPERATOR_JSON]
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parent.parent
sys.dont_write_bytecode = True
sys.path.insert(0, str(ROOT / "tests" / "reference"))
import baseline  # noqa: E402
import real_peer  # noqa: E402


def hide(truth: np.ndarray, percent: int, seed: int, draw: tuple[int, ...] | None = None) -> np.ndarray:
    return np.where(np.random.RandomState(seed).rand(*(draw or truth.shape)) > percent / 100, truth, np.nan)


def cases(public: Path) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Name, data and truth. NaN in the truth is not scored."""
    flow = np.load(public / "hangzhou.npz")["flow"].astype(float)
    flow[flow == 0] = np.nan
    # The seed gives the masks of the published figures.
    for percent in 30, 70, 90:
        yield f"hangzhou_{percent}", hide(flow, percent, 1000), flow
    for percent in 30, 70:
        yield f"hangzhou_days_{percent}", hide(flow, percent, 1000, (80, 1, 25)), flow
    ngsim = np.load(public / "ngsim.npz")
    yield "ngsim", ngsim["seen"].astype(float), ngsim["full"].astype(float)
    il2, kinetic = (np.load(ROOT / "site" / "samples" / f"{name}.npy").astype(float) for name in ("il2", "kinetic"))
    photo = np.load(public / "photo.npz")["pixels"] / 255
    for name, truth, percent in ("il2", il2, 50), ("il2", il2, 80), ("kinetic", kinetic, 95), ("photo", photo, 90):
        yield f"{name}_{percent}", hide(truth, percent, 1), truth
    yield "kinetic", kinetic, kinetic
    yield "photo", photo, photo


def write(public: str, folder: str) -> list[str]:
    names = []
    for name, data, truth in cases(Path(public)):
        np.save(Path(folder) / name, data)
        np.save(Path(folder) / f"{name}.truth", truth)
        names.append(name)
    return names


def two_stage(shape: tuple[int, ...], seed: int, q: int, m: list[int], p: int) -> baseline.Operator:
    rng = np.random.default_rng(seed)
    columns = [int(np.prod(shape[k : k + q])) for k in range(0, len(shape), q)]
    first = [baseline.SORS(rng, rows, cols).matrix() for rows, cols in zip(m, columns)]
    return baseline.Operator(shape, first, baseline.SORS(rng, p, int(np.prod(m))))


def peer(folder: str, name: str, seed: str, operator: str | None = None) -> dict:
    data, truth = (np.load(Path(folder) / f"{name}{kind}.npy") for kind in ("", ".truth"))
    op = operator and two_stage(data.shape, int(seed), **json.loads(operator))
    began = time.perf_counter()
    filled, _ = real_peer.recover(op, op.apply(data), int(seed)) if op else real_peer.complete(data, int(seed))
    seconds = time.perf_counter() - began
    scored = ~np.isnan(truth) & (np.isnan(data) | bool(op))
    miss = (filled - truth)[scored]
    return {
        "seconds": seconds,
        "relative": np.linalg.norm(miss) / np.linalg.norm(truth[scored]),
        "rmse": np.sqrt(np.mean(miss**2)),
    }


if __name__ == "__main__":
    print(json.dumps({"write": write, "peer": peer}[sys.argv[1]](*sys.argv[2:])))
