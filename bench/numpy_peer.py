"""Times a NumPy peer on one spec: python numpy_peer.py plain|factored SPEC_JSON

Prints JSON. The caller sets the number of threads.
"""

from __future__ import annotations

import itertools
import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_info

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "reference"))
import baseline  # noqa: E402
import factored  # noqa: E402


def residuals(peer: str, shape: list[int], rank: int, sizes: dict) -> Iterator[float]:
    rng = np.random.default_rng(1)
    ranks = [rank] * len(shape)
    truth = baseline.random_tucker(rng, shape, ranks)
    operator = baseline.operator(rng, shape, sizes["ensemble"], sizes.get("m", 0), sizes["p"])
    if peer == "factored":
        y = factored.Point(operator, *truth).measure()
        return factored.rgd(operator, y, ranks, 1e-12 * np.linalg.norm(y))
    y = operator.apply(baseline.multi_product(*truth))
    return (step.residual for step in baseline.rgd(operator, y, ranks, 1e-12 * np.linalg.norm(y), gram=True))


def check_that_the_peers_agree() -> None:
    small = [8, 9, 7, 8], 2, {"ensemble": "sors", "m": 40, "p": 500}
    traces = [list(itertools.islice(residuals(peer, *small), 10)) for peer in ("plain", "factored")]
    np.testing.assert_allclose(*traces, rtol=1e-8)


def main() -> None:
    check_that_the_peers_agree()
    spec = json.loads(sys.argv[2])
    steps = residuals(sys.argv[1], spec["shape"], spec["rank"], spec["operator"])
    times = [time.perf_counter() for _ in itertools.islice(steps, spec["maxIterations"] + 1)]
    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    about = f"NumPy {np.__version__} on {blas['internal_api']} {blas['version']} ({blas.get('architecture')})"
    print(json.dumps({"times": times, "about": about}))


if __name__ == "__main__":
    main()
