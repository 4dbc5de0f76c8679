"""modewise.solve"""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import numbers
from ._command import Error, Progress, ResultWarning, as_bytes, flags, run, workspace
from ._sketch import Sketch, file_of


@dataclass(frozen=True, repr=False, eq=False)
class Solution:
    """A Tucker tensor. It unpacks as `core, factors`, which is how TensorLy takes one.

    `trace` is a structured array with a row for each iterate. `report` is the JSON that `modewise solve` prints.
    """

    core: NDArray[np.float64]
    factors: list[NDArray[np.float64]]
    trace: NDArray[Any]
    report: dict[str, Any]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.core, self.factors))

    def __getitem__(self, index: int) -> Any:
        return (self.core, self.factors)[index]

    def __len__(self) -> int:
        return 2

    def __repr__(self) -> str:
        shape = tuple(len(factor) for factor in self.factors)
        return f"Tucker tensor of shape {shape} and rank {self.core.shape}: {_verdict(self.report)}"


def solve(spec: Mapping[str, Any], data: Any = None, *, memory: int | str | None = None, progress: Progress = True) -> Solution:
    """Runs a spec, such as {"method": "self-tuning"}.

    data: an array with NaN or a mask for its gaps, a Sketch, or a file's path. Left out, the spec generates a tensor.

    Raises Error for bad input, and gives a ResultWarning if the run is no success.
    """
    try:
        text = json.dumps(dict(spec), default=_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise Error("bad-json", f"the spec must be a dict of finite numbers, texts and lists: {error}") from None
    with workspace() as folder:
        words = flags(memory=as_bytes(memory))
        if isinstance(data, (Sketch, str, os.PathLike)):
            words += flags(data=file_of(data, folder / "sketch.npz"))
        elif data is not None:
            np.save(folder / "data.npy", numbers(data))
            words += flags(data="data.npy")
        (folder / "spec").write_text(text)
        report = run(folder, ["solve", "spec", "--out=result.npz", *words], progress).printed
        with np.load(folder / "result.npz") as result:
            core = result["core"]
            solution = Solution(core, [result[f"factor_{k + 1}"] for k in range(core.ndim)], result["trace"], report)
    if not report["verdict"]["success"]:
        warnings.warn(" ".join([_verdict(report), *(advice["message"] for advice in report["advice"])]), ResultWarning, stacklevel=2)
    return solution


def _verdict(report: dict[str, Any]) -> str:
    return f"{report['spec']['method']} {report['verdict']['message']}"


def _plain(value: object) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
