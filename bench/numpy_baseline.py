"""Times the NumPy baseline on one spec: python numpy_baseline.py SPEC_JSON

Prints JSON. The caller sets the number of threads. As in our solver, measuring the error is not timed.
"""

from __future__ import annotations

import json
import resource
import sys
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_info

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "reference"))
import baseline  # noqa: E402


def main() -> None:
    spec = json.loads(sys.argv[1])
    shape, sizes = spec["shape"], spec["operator"]
    rank = [spec["rank"]] * len(shape)

    began = time.perf_counter()
    rng = np.random.default_rng(1)
    truth = baseline.multi_product(*baseline.random_tucker(rng, shape, rank))
    operator = baseline.operator(rng, shape, sizes["ensemble"], sizes["m"], sizes["p"])
    y = operator.apply(truth)
    setup = time.perf_counter() - began

    seconds, times, error = 0.0, [], 1.0
    steps = baseline.rgd(operator, y, rank, 1e-12 * np.linalg.norm(y), gram=True)
    while error > spec["targetError"] and len(times) <= spec["maxIterations"]:
        began = time.perf_counter()
        step = next(steps)
        seconds += time.perf_counter() - began
        times.append(seconds)
        error = float(np.linalg.norm(step.x - truth))

    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    about = f"NumPy {np.__version__}, {blas['internal_api']} {blas.get('architecture')}, {blas['num_threads']} thread(s)"
    print(json.dumps({"setupSeconds": setup, "times": times, "error": error, "memoryBytes": peak, "about": about}))


if __name__ == "__main__":
    main()
