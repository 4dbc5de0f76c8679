"""modewise.fill"""

from __future__ import annotations

import json
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from . import _arrays
from ._command import Error, Output, Progress, ResultWarning, as_bytes, flags, run, workspace
from ._report import Report

Data = TypeVar("Data")
_PARTS = ("values", "low", "high")
_MOST_LISTED = 10


@dataclass(frozen=True, repr=False, eq=False)
class Filled(Generic[Data]):
    """The data with its gaps filled, and the bounds of a 90% interval. At a known entry all three are its value."""

    values: Data
    low: Data
    high: Data
    report: Report

    def __repr__(self) -> str:
        return repr(self.report)

    def _repr_html_(self) -> str:
        return self.report._repr_html_()


def fill(
    data: Data,
    *,
    time: Hashable | Sequence[Hashable] = None,
    labels: Hashable | Sequence[Hashable] = None,
    values: Hashable | Sequence[Hashable] = None,
    layout: str | None = None,
    variables: int | str | None = None,
    min: float | Mapping[Any, float] | None = None,
    max: float | Mapping[Any, float] | None = None,
    max_gap: int | None = None,
    missing: float | Sequence[float] | None = None,
    seed: int | None = None,
    memory: int | str | None = None,
    progress: Progress = True,
) -> Filled[Data]:
    """Fills the gaps of an array, a masked array, a Series, a DataFrame or a DataArray, which it does not change.

    What is left out is found, and the report says how.

    time: a frame's columns or index levels that give the time, or an array's axis or dimension; or "none".
    labels, values: a frame's columns that label its rows, and that are to be filled. The others are carried along.
    layout: "long", "wide" or "matrix", for a frame that could be more than one.
    variables: the axis, dimension or column of labels whose slices are in different units, or "none".
    min, max: bounds on the fills: a number, or a dict by the variables' names.
    max_gap: runs of more gaps than this along time stay empty.
    missing: numbers such as -9999 that mark a gap, as NaN, NA and a mask do.
    seed: chooses which known values are held out as a test.
    memory: the budget, such as "8GiB".
    progress: False shows none. A function is told the stage, and the share that is done or None.

    Raises Error for bad input. Gives a ResultWarning for fills that are not to be trusted, and for gaps that stay.
    """
    words = flags(layout=layout, max_gap=max_gap, missing=missing, seed=seed, memory=as_bytes(memory))
    for flag, bound in ("min", min), ("max", max):
        if isinstance(bound, Mapping):
            words += [f"--{flag}={name}={value}" for name, value in bound.items()]
        else:
            words += flags(**{flag: bound})
    with workspace() as folder:
        if _arrays.is_from("pandas", data, "DataFrame", "Series"):
            words += flags(variables=variables)
            filled, still_empty = _fill_frame(folder, data, words, progress, time=time, labels=labels, values=values)
        elif labels is None and values is None:
            filled, still_empty = _fill_array(folder, data, words, progress, time, variables)
        else:
            raise Error("bad-option", "labels and values name a DataFrame's columns: leave them out for an array")
    for message in _warnings(filled.report, still_empty):
        warnings.warn(message, ResultWarning, stacklevel=2)
    return filled


def _fill_frame(folder: Path, data: Any, words: list[str], progress: Progress, **roles: Any) -> tuple[Filled[Any], str]:
    from ._frames import Table

    table = Table(data)
    if table.numeric and all(table.columns[k].isna().all() for k in table.numeric):
        raise _all_missing()
    words = words + table.write(folder / "data.csv", **roles)
    report = _report(run(folder, ["fill", "data.csv", "--out=values.npy", "--cells=cells.npz", *words], progress))
    with np.load(folder / "cells.npz") as cells:
        values, low, high = (table.like(cells, part) for part in _PARTS)
    still_empty = [f'{count} in "{name}"' for name, count in table.gaps_in(values).items()]
    return Filled(values, low, high, report), _listed(still_empty)


def _fill_array(folder: Path, data: Any, words: list[str], progress: Progress, time: Any, variables: Any) -> tuple[Filled[Any], str]:
    tensor = _arrays.numbers(data)
    if tensor.size and np.isnan(tensor).all():
        raise _all_missing()
    np.save(folder / "data.npy", tensor)
    time, variables = (mode + tensor.ndim if isinstance(mode, int) and -tensor.ndim <= mode < 0 else mode for mode in (time, variables))
    words = words + flags(time_mode=time, variables=variables)
    if _arrays.is_from("xarray", data, "DataArray"):
        (folder / "axes.json").write_text(json.dumps(_arrays.axes_of(data, time)))
        words.append("--axes=axes.json")
    report = _report(run(folder, ["fill", "data.npy", "--out=values.npy", "--intervals=intervals.npz", *words], progress))
    with np.load(folder / "intervals.npz") as intervals:
        found = {"values": np.load(folder / "values.npy"), **intervals}
    values, low, high = (_arrays.like(data, found[part], part) for part in _PARTS)
    return Filled(values, low, high, report), str(report["gaps"] - report["filled"] or "")


def _report(output: Output) -> Report:
    report = Report(output.printed)
    # The log repeats the report's own notes, and a frame's header is no news.
    known = {"header", *(note["code"] for note in report["notes"])}
    report.reading = [note for note in output.notes if note["code"] not in known]
    return report


def _all_missing() -> Error:
    return Error("all-missing", "every value is missing, so there is nothing to fill the gaps from")


def _warnings(report: Report, still_empty: str) -> list[str]:
    """Variables that are distrusted for one reason share a warning."""
    distrusted: dict[str, list[str]] = {}
    for variable in report["variables"]:
        if variable["filled"] and not variable["trusted"]:
            distrusted.setdefault(variable.get("warning", ""), []).append(f'"{variable["name"]}"')
    messages = [f"Do not rely on the fills of {_listed(names)}. {reason}" for reason, names in distrusted.items()]
    if still_empty:
        reasons = " ".join(left["message"] for left in report["left"])
        reasons = reasons or "Their column was not taken for values, or their row has no label or time: see the options values, labels and time."
        messages.append(f"Gaps that stay empty: {still_empty}. {reasons}")
    return messages


def _listed(items: list[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")
