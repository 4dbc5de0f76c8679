"""The one-pass Tucker sketch of Sun, Guo, Luo, Tropp and Udell (arXiv:1904.10951), with Gaussian maps.

It is linear, so it is taken here from the whole tensor, with the result that one pass would give.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from baseline import Array, Tucker, hosvd, multi_product, unfold


def numbers_kept(shape: Sequence[int], k: int, s: int) -> int:
    """Each mode's range is sketched by k columns, and the core by s rows in each mode."""
    return sum(n * min(n, k) for n in shape) + math.prod(min(n, s) for n in shape)


def settings(shape: Sequence[int], numbers: int) -> Iterator[tuple[int, int]]:
    """Every k, with the largest s that keeps to so many numbers."""
    for k in range(1, max(shape)):
        fitting = [s for s in range(2, max(shape) + 1) if numbers_kept(shape, k, s) <= numbers]
        if fitting:
            yield k, fitting[-1]


def fits(x: Array, k: int, s: int, seed: int) -> Iterator[Tucker]:
    """Each way to truncate the ranges before the core is solved for, and the core afterwards."""
    rng = np.random.default_rng(seed)
    ranges = [unfold(x, mode) @ rng.standard_normal((x.size // n, k)) for mode, n in enumerate(x.shape)]
    mixers = [np.linalg.qr(rng.standard_normal((n, min(n, s))))[0].T for n in x.shape]
    mixed, leading = multi_product(x, mixers), [np.linalg.svd(columns, full_matrices=False)[0] for columns in ranges]
    for width in range(1, min(k, s) + 1):
        bases = [vectors[:, :width] for vectors in leading]
        core = multi_product(mixed, [np.linalg.pinv(mixer @ basis) for mixer, basis in zip(mixers, bases)])
        turned, turns = hosvd(core, core.shape)
        for rank in range(1, width + 1):
            yield turned[(slice(rank),) * x.ndim], [basis @ turn[:, :rank] for basis, turn in zip(bases, turns)]
