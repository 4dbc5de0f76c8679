"""pandas' DataFrames and Series go to the command as tables of text, and its reader gives the columns their roles."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._arrays import stored
from ._command import Error, as_list, flags


class Table:
    """The levels of a frame's index, and then its columns."""

    def __init__(self, data: Any) -> None:
        self.data = data
        self.frame = data.to_frame("value" if data.name is None else str(data.name)) if isinstance(data, pd.Series) else data
        index = self.frame.index
        if self.frame.empty:
            raise Error("empty", "there is nothing to fill: give at least one row and one column")
        self.columns = [self.frame.iloc[:, k] for k in range(self.frame.shape[1])]
        self.numeric = [k for k, column in enumerate(self.columns) if _holds_numbers(column)]
        # Row numbers, as filtering or joining leaves them, say nothing that columns of labels do not say better.
        numbers_rows = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
        is_idle = numbers_rows and (len(self.numeric) < len(self.columns) or not index.is_unique or index.equals(pd.RangeIndex(len(index))))
        self.levels = [] if is_idle else [pd.Series(index.get_level_values(k)) for k in range(index.nlevels)]
        self.header_rows = self.frame.columns.nlevels

    def write(self, path: Path, **roles: Any) -> list[str]:
        """Gives the flags that read the file."""
        columns = self.levels + self.columns
        numeric = {len(self.levels) + k for k in self.numeric}
        names = [_level_name(level, k, len(self.levels)) for k, level in enumerate(self.levels)]
        with open(path, "w", encoding="utf-8", errors="replace", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
            for k in range(self.header_rows):
                corner = names if k == self.header_rows - 1 else [""] * len(names)
                writer.writerow(corner + _texts(pd.Series(self.frame.columns.get_level_values(k))).tolist())
            cells = {k: (column if k in numeric else _texts(column)).reset_index(drop=True) for k, column in enumerate(columns)}
            # A row of empty cells would be taken for a blank line.
            pd.DataFrame(cells).to_csv(file, header=False, index=False, na_rep="NaN")
        not_values = [k + 1 for k in range(len(columns)) if k not in numeric]
        words = flags(header=range(1, self.header_rows + 1), decimal="point", not_values=not_values or None)
        # Seconds look like any other numbers, so the reader has to be told.
        durations = [name for name, level in zip(names, self.levels) if level.dtype.kind == "m"]
        if roles["time"] is None and durations and not any(level.dtype.kind == "M" for level in self.levels):
            roles["time"] = durations[0]
        for role, given in roles.items():
            if given is not None:
                words += [f"--{role}={name}" for name in self._names(given) or ["none"]]
        return words

    def _names(self, given: Any) -> list[str]:
        """A column under several rows of header is named by its number."""
        if self.header_rows == 1:
            return [str(name) for name in as_list(given)]
        places = {name: len(self.levels) + k + 1 for k, name in enumerate(self.frame.columns)}
        return [str(places.get(name, name)) for name in ([given] if isinstance(given, tuple) else as_list(given))]

    def like(self, cells: Mapping[str, NDArray[Any]], part: str) -> Any:
        """Gives a copy of the data with the fills in its gaps."""
        rows, places, fills = cells["row"] - self.header_rows, cells["column"] - len(self.levels), cells[part]
        copy = self.frame.copy()
        for k in np.intersect1d(places, self.numeric).tolist():
            dtype, own = self.columns[k].dtype, places == k
            column = pd.array(self.columns[k], dtype.subtype if isinstance(dtype, pd.SparseDtype) else dtype, copy=True)
            column[rows[own]] = stored(fills[own], column.dtype.numpy_dtype, part)
            copy.isetitem(k, pd.Series(column, index=copy.index, dtype=dtype))
        if isinstance(self.data, pd.DataFrame):
            return copy
        series = copy.iloc[:, 0]
        series.name, series.attrs = self.data.name, self.data.copy().attrs
        return series

    def gaps_in(self, filled: Any) -> dict[str, int]:
        """Counts the gaps of each column of numbers that still has some."""
        counts = np.atleast_1d(filled.isna().sum())
        return {str(self.frame.columns[k]): int(counts[k]) for k in self.numeric if counts[k]}


def _holds_numbers(column: Any) -> bool:
    if column.dtype.kind == "c":
        raise Error("bad-tensor", f'"{column.name}" is complex: give its real and imaginary parts as two columns')
    if column.dtype == object:
        return pd.api.types.infer_dtype(column.dropna()) in ("floating", "integer", "mixed-integer-float", "decimal")
    return column.dtype.kind in "iuf"


def _level_name(level: Any, k: int, count: int) -> str:
    if level.name is not None:
        return str(level.name)
    return "elapsed" if level.dtype.kind == "m" else "" if count == 1 else f"level_{k}"


def _texts(column: Any) -> Any:
    """Spells periods and durations as the command reads times."""
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    elif column.dtype.kind == "m":
        column = column.dt.total_seconds()
    return column.astype(str).where(column.notna(), "")
