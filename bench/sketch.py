"""Prints the tables of docs/sketching.md.

python bench/sketch.py large          writes 2 GB to the temporary folder, and needs Chromium
python bench/sketch.py real FOLDER    FOLDER holds the public data that the page lists

Times are processor times on one thread.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "GOMAXPROCS": "1"}
ROOT = Path(__file__).resolve().parent.parent
sys.dont_write_bytecode = True
sys.path.insert(0, str(ROOT / "tests" / "reference"))
import numpy as np  # noqa: E402
import scipy.fft  # noqa: E402
import sketch_peer  # noqa: E402
from baseline import Array, Tucker, multi_product, random_tucker  # noqa: E402

SEEDS = 1, 2, 3
# A child starts with its parent's peak memory, so a small process stands between.
MEASURED = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)"""


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def modewise(*args: object, spec: dict | None = None) -> tuple[dict, float, float]:
    """The report, the seconds and the peak in MiB."""
    command = [sys.executable, "-S", "-c", MEASURED, "./modewise", *map(str, args), "--quiet"]
    report, usage = subprocess.check_output(command, input=json.dumps(spec), text=True).splitlines()
    seconds, mebibytes = map(float, usage.split())
    return json.loads(report), seconds, mebibytes


def solve(spec: dict) -> tuple[Tucker, float, float]:
    """The fit to s.npz, its estimated error and the seconds."""
    report, seconds, _ = modewise("solve", "-", "--data", "s.npz", "--out", "result.npz", spec=spec)
    with np.load("result.npz") as result:
        core = result["core"]
        return (core, [result[f"factor_{k + 1}"] for k in range(core.ndim)]), report["estimate"]["error"], seconds


def slabs_of(fit: Tucker) -> Iterator[Array]:
    core, (first, *others) = fit
    return (multi_product(np.tensordot(weights, core, 1), others) for weights in first)


def error(fit: Tucker, x: Array) -> float:
    """For orthonormal factors and an error above 1e-6, without expanding the fit."""
    core, factors = fit
    square = np.vdot(x, x)
    return float(np.sqrt(1 + (np.vdot(core, core) - 2 * np.vdot(core, multi_product(x, [v.T for v in factors]))) / square))


def exact_error(fit: Tucker, x: Array) -> float:
    return float(np.linalg.norm([np.linalg.norm(ours - true) for ours, true in zip(slabs_of(fit), x)]) / np.linalg.norm(x))


def peer(x: Array, choices: Iterable[tuple[int, int]], seed: int, rank: int = 0) -> float:
    """The least error over these settings, and over all ranks unless one is given."""
    fits = (fit for k, s in choices for fit in sketch_peer.fits(x, k, s, seed))
    return min(error(fit, x) for fit in fits if rank in (0, max(fit[0].shape)))


def generate(shape: tuple[int, ...], rank: int, noise: float) -> Array:
    rng = np.random.default_rng(0)
    x = np.lib.format.open_memmap("x.npy", "w+", shape=shape)
    for i, slab in enumerate(slabs_of(random_tucker(rng, shape, [rank] * len(shape)))):
        x[i] = slab + noise / np.sqrt(x.size) * rng.standard_normal(slab.shape)
    return x


def bare_transforms(x: Array) -> float:
    """SciPy's seconds for the same transforms, with the data in memory. The time that the system takes to give it memory is left out."""
    began = os.times().user
    for slab in x:
        scipy.fft.dct(slab.reshape(-1, x.shape[-2] * x.shape[-1]), norm="ortho")
    return os.times().user - began


def large() -> None:
    row("file", "sketch", "pass, s", "SciPy, s", "MiB", "Chromium, MB/s", "solve, s", "error", "estimate", "peer's error")
    for shape, rank, noise, size in ((600, 500, 500), 8, 0.01, "640kB"), ((100,) * 4, 5, 0, "160kB"):
        x = generate(shape, rank, noise)
        rounds = [(modewise("sketch", "x.npy", "--size", size, "--out", "s.npz"), bare_transforms(x)) for _ in SEEDS]
        (report, seconds, mebibytes), bare = sorted(rounds, key=lambda pair: pair[0][1] / pair[1])[1]
        speed = subprocess.check_output(["node", ROOT / "bench" / "sketch.js", Path("x.npy").resolve(), size], text=True)
        fit, estimate, solving = solve({"method": "auto", "rank": rank})
        theirs = ""
        if noise:
            choices = sketch_peer.settings(shape, report["measurements"] + report["checks"])
            theirs = peer(x, [(k, s) for k, s in choices if k in (2 * rank, 3 * rank, 4 * rank)], 1, rank)
        name = f"{' × '.join(map(str, shape))}, rank {rank}, {noise:.0%} noise"
        row(name, size, seconds, bare, mebibytes, speed.strip(), solving, exact_error(fit, x), estimate, theirs)


def real(folder: Path) -> None:
    row("data", "numbers kept", "peer", "ours", "× closer", "estimate ÷ error", "solve, s")
    for name, array, counts in (
        ("kinetic", "", (1200, 6000)),
        ("hangzhou", "flow", (2000, 10000)),
        ("guangzhou", "X", (2000, 10000)),
        ("portland", "X", (2000, 10000)),
        ("photo", "pixels", (2000, 10000)),
    ):
        x = np.load(folder / f"{name}.npz")[array] if array else np.load(ROOT / "site" / "samples" / f"{name}.npy")
        x = np.ascontiguousarray(np.nan_to_num(x, nan=np.nanmean(x)), float)
        np.save("x.npy", x)
        for count in counts:
            runs = []
            for seed in SEEDS:
                report, _, _ = modewise("sketch", "x.npy", "--size", f"{8 * count + 2600}B", "--seed", seed, "--out", "s.npz")
                assert report["measurements"] + report["checks"] == count
                fit, estimate, seconds = solve({"method": "self-tuning"})
                ours = exact_error(fit, x)
                runs.append((peer(x, sketch_peer.settings(x.shape, count), seed), ours, seconds, estimate / ours))
            theirs, ours, seconds, _ = map(statistics.median, zip(*runs))
            ratios = sorted(run[3] for run in runs)
            row(name, count, theirs, ours, f"{theirs / ours:.1f}", f"{ratios[0]:.2f} to {ratios[-1]:.2f}", seconds)


if __name__ == "__main__":
    part, *folders = sys.argv[1:]
    folders = [Path(folder).resolve() for folder in folders]
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["go", "build", "-o", f"{scratch}/modewise", "./cmd/modewise"], cwd=ROOT, check=True)
        os.chdir(scratch)
        {"large": large, "real": real}[part](*folders)
