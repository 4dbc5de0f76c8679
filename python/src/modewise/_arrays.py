"""NumPy arrays and xarray's DataArrays, to the command and back."""

from __future__ import annotations

import datetime
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._command import Error


def is_from(library: str, data: object, *types: str) -> bool:
    """Data cannot be of a library that nobody has imported, so this imports none."""
    module = sys.modules.get(library)
    return module is not None and isinstance(data, tuple(getattr(module, name) for name in types))


def numbers(data: Any) -> NDArray[Any]:
    """Gives floats with NaN for the gaps. They may share memory with `data`, so they are only to be read."""
    try:
        array = np.asarray(data)
        if array.dtype.kind in "biufO" and array.ndim > 0:
            if is_from("pandas", data, "DataFrame", "Series"):
                array = np.where(data.isna(), np.nan, array)
            elif np.ma.is_masked(data):
                array = np.where(data.mask, np.nan, array)
            return array if array.dtype == np.float32 else array.astype(np.float64, copy=False)
        found = f"{array.dtype} values" if array.ndim > 0 else f"a value of type {type(data).__name__}"
    except (TypeError, ValueError) as error:
        found = f"this {type(data).__name__} ({error})"
    raise Error("bad-tensor", f"cannot take {found}: give real numbers in one array, Series, DataFrame or DataArray")


def stored(fills: NDArray[Any], dtype: np.dtype[Any], part: str) -> NDArray[Any]:
    """Casts the fills' values, or their `low` or `high`. For whole numbers an interval is rounded outwards."""
    if dtype.kind not in "biu":
        return fills.astype(dtype)
    least, most = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    rounded: NDArray[Any] = {"values": np.rint, "low": np.floor, "high": np.ceil}[part](fills)
    # The greatest 64-bit integers round up to a float that is out of their range.
    return rounded.clip(least, np.nextafter(float(most + 1), 0)).astype(dtype)


def like(data: Any, result: NDArray[Any], part: str) -> Any:
    """Gives a copy of `data` with the fills in its gaps. Known values make no round trip, so they keep every bit."""
    copy = np.array(data)
    left = np.isnan(result)
    if copy.dtype.kind == "O" or (copy.dtype.kind != "f" and left.any() and not np.ma.isMaskedArray(data)):
        copy = copy.astype(np.float64)
    filled = (result != numbers(data)) & ~left
    copy[filled] = stored(result[filled], copy.dtype, part)
    if np.ma.isMaskedArray(data):
        return np.ma.MaskedArray(copy, mask=left, fill_value=data.fill_value, hard_mask=data.hardmask)
    if left.any():
        copy[left] = np.nan
    return data.copy(data=copy) if is_from("xarray", data, "DataArray") else copy


def axes_of(array: Any, time: object) -> dict[str, Any]:
    """Describes a DataArray as the command's --axes does. `time` is the mode that the user named, or None."""
    axes: dict[str, Any] = {
        "modes": [str(dim) for dim in array.dims],
        "labels": [[str(label) for label in array[dim].values] if dim in array.coords else [] for dim in array.dims],
        "valueName": "" if array.name is None else str(array.name),
    }
    # A dimension's own coordinate comes first, and then others along it, such as the times of numbered records.
    coordinates = sorted((c for c in array.coords.values() if c.ndim == 1 and c.size), key=lambda c: c.name not in array.dims)
    found = []
    for coordinate in coordinates:
        mode, (at, dated) = array.dims.index(coordinate.dims[0]), _seconds(coordinate.values)
        if time is not None and str(time) not in (str(mode), axes["modes"][mode]):
            continue
        is_own, is_typed = coordinate.name in array.dims, at is not None
        if not is_typed and is_own and coordinate.dtype.kind in "iuf" and (time is not None or coordinate.name == "time"):
            at = coordinate.values.astype(np.float64)
        if at is None:
            continue
        if np.isfinite(at).all() and np.unique(at).size == at.size:
            found.append(((is_own and at.size > 1, dated, is_typed, at.size), {"mode": mode, "at": at.tolist(), "dated": dated}))
        elif is_own:
            raise Error("bad-option", f'the times in "{coordinate.name}" repeat or are missing: drop those, or pass time="none"')
    if found:
        axes["time"] = max(found, key=lambda each: each[0])[1]
    return axes


def _seconds(times: NDArray[Any]) -> tuple[NDArray[Any] | None, bool]:
    """Gives None for what are no times, and tells dates from durations."""
    first, second = times[0], np.timedelta64(1, "s")
    if times.dtype.kind == "m":
        return times / second, False
    if times.dtype.kind == "M":
        return (times - np.datetime64(0, "s")) / second, True
    if is_from("pandas", first, "Period") or isinstance(first, datetime.date):
        pandas = sys.modules["pandas"]  # which xarray has imported
        dates = pandas.PeriodIndex(times).to_timestamp() if isinstance(first, pandas.Period) else times
        return _seconds(pandas.to_datetime(dates, utc=True).values)
    if is_from("cftime", first, "datetime"):
        epoch = first.replace(year=1970, month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
        return np.array([(time - epoch).total_seconds() for time in times]), True
    return None, False
