"""modewise.sketch and modewise.merge"""

from __future__ import annotations

import io
import math
import mmap
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import numbers
from ._command import Error, FilePath, Progress, as_bytes, flags, run, workspace

_PIECE_ENTRIES = 1 << 20


@dataclass(frozen=True)
class Sketch:
    """A tensor's measurements, for `solve`. `report` is the JSON that `modewise sketch` prints."""

    content: bytes = field(repr=False)
    report: dict[str, Any]

    def save(self, path: FilePath) -> None:
        """Writes the .npz file, which `solve`, the command and the playground open."""
        Path(path).write_bytes(self.content)


def sketch(
    source: Any,
    size: int | str,
    *,
    rank: int | Sequence[int] | None = None,
    seed: int | None = None,
    shape: Sequence[int] | None = None,
    offset: int | None = None,
    memory: int | str | None = None,
    progress: Progress = True,
) -> Sketch:
    """Measures a tensor of order 3 or more in one pass, and never holds the whole.

    source: a path or a list of them; a memory map, or any array that can be sliced; or an iterator of slabs,
        each with one or more slices of the first mode.
    size: that of the sketch, in bytes or as a text such as "640kB".
    rank: the rank to make room for. Left out, it follows from the size.
    shape: that of the whole tensor, which an iterator or a part needs.
    offset: the first slice of a part, from 0. `merge` adds up parts.
    """
    paths = [source] if isinstance(source, (str, os.PathLike)) else source
    pieces: Iterable[bytes] = ()
    if isinstance(paths, (list, tuple)) and paths and all(isinstance(path, (str, os.PathLike)) for path in paths):
        files = [os.path.abspath(path) for path in paths]
    elif hasattr(source, "shape"):
        files, pieces = ["-"], _as_npy(source)
    elif isinstance(source, Iterable) and shape is not None:
        files, pieces = ["-"], (piece for slab in source for piece in _as_npy(slab))
    else:
        raise Error("bad-option", "give a path, an array, or an iterator of slabs together with shape, that of the whole tensor")
    words = flags(size=as_bytes(size), rank=rank, seed=seed, shape=shape, offset=offset, memory=as_bytes(memory))
    with workspace() as folder:
        report = run(folder, ["sketch", *files, "--out=sketch.npz", *words], progress, pieces).printed
        return Sketch((folder / "sketch.npz").read_bytes(), report)


def merge(parts: Iterable[Sketch | FilePath]) -> Sketch:
    """Adds up the sketches of parts, which have the same shape, size, rank and seed."""
    with workspace() as folder:
        files = [file_of(part, folder / f"part-{k}.npz") for k, part in enumerate(parts)]
        report = run(folder, ["merge", *files, "--out=sketch.npz"], False).printed
        return Sketch((folder / "sketch.npz").read_bytes(), report)


def file_of(source: Sketch | FilePath, spare: Path) -> str:
    """Gives a path for a command that runs in the folder of `spare`."""
    if isinstance(source, Sketch):
        source.save(spare)
        return spare.name
    return os.path.abspath(source)


def _as_npy(array: Any) -> Iterator[bytes]:
    """Gives a .npy file in pieces, reading only a few slices of the array at a time."""
    if not getattr(array, "shape", ()):
        array = numbers(array)
    in_fortran_order = isinstance(array, np.memmap) and np.isfortran(array)
    dtype = np.dtype("<f4" if array.dtype == np.float32 else "<f8")
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": dtype.str, "fortran_order": in_fortran_order, "shape": tuple(map(int, array.shape))})
    yield header.getvalue()
    if in_fortran_order:
        array = array.T
    step = max(1, _PIECE_ENTRIES // max(1, math.prod(array.shape[1:])))
    for start in range(0, array.shape[0], step):
        yield numbers(array[start : start + step]).astype(dtype, copy=False).tobytes()
        _release(array)


def _release(array: Any) -> None:
    """Pages of a memory map would count as the process's memory once read. Those of a private map may hold changes."""
    if isinstance(array, np.memmap) and array.mode != "c" and hasattr(mmap, "MADV_DONTNEED"):
        base: Any = array
        while isinstance(base, np.ndarray):
            base = base.base
        if isinstance(base, mmap.mmap):
            base.madvise(mmap.MADV_DONTNEED)
