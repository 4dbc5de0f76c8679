"""The cases of fill.js, their scores, and the plain guesses and the NumPy peer on them. All commands print JSON.

python fill_cases.py write PUBLIC_DATA CASES   writes NAME.npy, with NaN for gaps, and NAME.truth.npy
python fill_cases.py others CASES NAME         scores the mean, straight lines and the peer
python fill_cases.py score CASES NAME          scores the values, low and high in NAME.filled
"""

from __future__ import annotations

import gzip
import json
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

sys.dont_write_bytecode = True
import real_cases  # noqa: E402 (first, since it sets the path for the peer)
import fill_peer  # noqa: E402

# The mode along which a user would draw lines, by the start of a case's name. For all others it is the last.
TIME = {"aqi36": 0, "air_one_station": 0, "speed_flat": 0, "hangzhou": 1, "il2": 2, "photo": 1}


def draw(seed: int, *shape: int) -> np.ndarray:
    return np.random.default_rng(seed).random(shape)


def read_stations(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """The month of each row, and the readings."""
    rows = [line.split(",") for line in gzip.decompress(path.read_bytes()).decode().splitlines()[1:]]
    return np.array([int(row[0][5:7]) for row in rows]), np.array([[float(cell or "nan") for cell in row[1:]] for row in rows])


def cases(public: Path) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Name, data and truth. NaN in the truth is not scored."""
    (months, given), (_, truth) = (read_stations(public / f"{name}.csv.gz") for name in ("aqi36", "aqi36_truth"))
    yield "aqi36", given, np.where(months[:, None] % 3 == 0, truth, np.nan)
    air, speed, volume, microbes = (
        np.load(public / f"{name}.npz")["X"].astype(float) for name in ("beijing_air", "guangzhou", "portland", "fujita")
    )
    for name, truth, gaps in (
        ("air_random", air, draw(1, *air.shape) < 0.2),
        ("air_days", air, np.repeat(draw(2, 12, 11, 30) < 0.1, 24, 2)),
        ("air_blackout", air, np.repeat(draw(3, 240) < 0.05, 3)),
        ("air_one_station", air[0].T, np.repeat(draw(3, 120, 11) < 0.15, 6, 0)),
        ("speed_random", speed, draw(4, *speed.shape) < 0.3),
        ("speed_blackout", speed, np.repeat(draw(5, 15, 24) < 0.3, 6, 1)),
        ("speed_outliers", speed, draw(4, *speed.shape) < 0.3),
        ("speed_flat", speed.reshape(50, -1).T, np.repeat(draw(8, 15, 50) < 0.3, 144, 0)),
        ("volume_days", volume, draw(9, 80, 15, 1) < 0.3),
        ("volume_whole_days", volume, np.isin(np.arange(15), [1, 6])[:, None]),
        ("microbes", microbes, draw(11, 8, 1, 110) < 0.2),
    ):
        data = np.where(gaps, np.nan, truth)
        if name == "speed_outliers":
            spikes = np.random.default_rng(6).choice(np.flatnonzero(~np.isnan(data)), 750, replace=False)
            data.flat[spikes] = np.random.default_rng(7).uniform(200, 999, 750)
        yield name, data, truth
    yield from (case for case in real_cases.cases(public) if np.isnan(case[1]).sum() > np.isnan(case[2]).sum())


def write(public: str, folder: str) -> list[str]:
    names = []
    for name, data, truth in cases(Path(public)):
        np.save(Path(folder) / name, np.ascontiguousarray(data))
        np.save(Path(folder) / f"{name}.truth", truth)
        names.append(name)
    return names


def load(folder: str, name: str) -> tuple[np.ndarray, np.ndarray, tuple[int, ...] | None]:
    """The data, the truth where it is scored, and the modes that share a unit."""
    data, truth = (np.load(Path(folder) / f"{name}{kind}.npy") for kind in ("", ".truth"))
    return data, truth, fill_peer.other_modes(data, 1) if name.startswith("air_") else None


def errors(filled: np.ndarray, data: np.ndarray, truth: np.ndarray, over: tuple[int, ...] | None) -> dict:
    """With variables, the error is the mean over them of the RMSE over the spread."""
    miss = np.where(np.isnan(data), filled - truth, np.nan)
    rmse = np.sqrt(np.nanmean(miss**2, over))
    return {"error": np.mean(rmse / np.nanstd(truth, over)) if over else rmse, "mae": np.nanmean(np.abs(miss))}


def line(fibre: np.ndarray) -> np.ndarray:
    at = np.flatnonzero(~np.isnan(fibre))
    return np.interp(np.arange(fibre.size), at, fibre[at]) if at.size else fibre


def others(folder: str, name: str) -> dict:
    data, truth, over = load(folder, name)
    mean = np.nanmean(data, over, keepdims=True)
    lines = np.apply_along_axis(line, next((k for start, k in TIME.items() if name.startswith(start)), -1), data)
    began = time.process_time()
    peer = fill_peer.fill(data, 1 if over else None).values
    return {
        "seconds": time.process_time() - began,
        "mean": errors(mean, data, truth, over),
        "lines": errors(np.where(np.isnan(lines), mean, lines), data, truth, over),
        "peer": errors(peer, data, truth, over),
    }


def score(folder: str, name: str) -> dict:
    data, truth, over = load(folder, name)
    values, low, high = np.fromfile(Path(folder) / f"{name}.filled").reshape(3, *data.shape)
    scored = np.isnan(data) & ~np.isnan(truth)
    if np.isnan(values[scored]).any():
        sys.exit(f"{name}: scored gaps were left empty")
    return errors(values, data, truth, over) | {"coverage": ((low <= truth) & (truth <= high))[scored].mean()}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps({"write": write, "others": others, "score": score}[sys.argv[1]](*sys.argv[2:])))
