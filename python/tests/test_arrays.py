import modewise
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal


def test_equals_the_command(holed, cube, command, tmp_path):
    np.save(tmp_path / "in.npy", holed)
    report = command("fill", "in.npy", "--out=out.npy", "--intervals=intervals.npz")
    data = np.asfortranarray(holed.astype(">f8"))
    data.flags.writeable = False
    result = modewise.fill(data)
    assert result.report == report
    assert_array_equal(result.values, np.load(tmp_path / "out.npy"))
    with np.load(tmp_path / "intervals.npz") as intervals:
        assert_array_equal(result.low, intervals["low"])
        assert_array_equal(result.high, intervals["high"])
    assert_allclose(result.values, cube, atol=0.05)


@pytest.mark.parametrize("dtype", ["float32", "int16", "uint64"])
def test_masked_arrays_keep_their_type(holed, cube, dtype):
    gaps, whole = np.isnan(holed), (100 * cube + 2000).astype(dtype)
    data = np.ma.MaskedArray(np.where(gaps, 7, whole), mask=gaps.copy(), fill_value=7, hard_mask=True)
    result = modewise.fill(data)
    for part in result.values, result.low, result.high:
        assert (part.dtype, part.fill_value, part.count()) == (dtype, 7, cube.size)
        assert_array_equal(part[~gaps], whole[~gaps])
    assert_allclose(result.values.astype(float), whole, atol=8)
    assert (result.low <= result.values).all() and (result.values <= result.high).all()
    assert_array_equal(data.mask, gaps)
    assert (data.data[gaps] == 7).all()


def test_gaps_that_stay_are_masked_or_nan(truth):
    coded = truth.light.to_numpy().astype(int)
    coded[[5, *range(20, 30)]] = -9999
    for data, options in (np.ma.masked_equal(coded, -9999), {}), (coded, {"missing": -9999}):
        with pytest.warns(modewise.ResultWarning, match="stay empty: 10"):
            values = np.ma.masked_invalid(modewise.fill(data, time=-1, max_gap=2, **options).values)
        assert np.flatnonzero(values.mask).tolist() == list(range(20, 30))
        assert values[5] == pytest.approx(truth.light.iloc[5], abs=30)


def test_no_gaps(cube):
    values = modewise.fill(cube).values
    assert_array_equal(values, cube)
    assert not np.shares_memory(values, cube)


def test_a_data_array_is_filled_as_its_table_is(readings):
    array = xr.DataArray(readings.to_numpy(), {"when": readings.index, "what": list(readings)}, ["when", "what"], "weather", {"by": "roof"})
    array = array.assign_coords(height=2.0, unit=("what", ["°C", "lx", "m/s"]))
    before = array.copy(deep=True)
    result, of_table = modewise.fill(array), modewise.fill(readings)
    xr.testing.assert_identical(array, before)
    for part in "values", "low", "high":
        xr.testing.assert_identical(getattr(result, part), array.copy(data=getattr(of_table, part).to_numpy()))
    assert result.report.variables == of_table.report.variables


@pytest.mark.parametrize(
    ("coordinates", "options"),
    [
        (lambda hours: {"t": hours}, {}),
        (lambda hours: {"t": hours.tz_localize("UTC").tz_convert("Europe/Berlin")}, {}),
        (lambda hours: {"t": pd.PeriodIndex(hours, freq="min")}, {}),
        (lambda hours: {"t": hours - hours.min()}, {}),
        (lambda hours: {"taken": ("t", hours)}, {}),
        (lambda hours: {"t": (hours - hours.min()).total_seconds()}, {"time": "t"}),
    ],
)
def test_shuffled_coordinates_reach_the_solver_as_times(readings, truth, coordinates, options):
    series = readings.light.rename_axis(None).sample(frac=1, random_state=0)
    array = xr.DataArray(series.to_numpy(), coordinates(series.index), ["t"])
    assert_allclose(modewise.fill(array, **options).values, truth.light[series.index], atol=60)


def test_repeated_times_are_refused_with_a_cure_that_works(readings):
    array = xr.DataArray(readings.light.to_numpy(), {"t": readings.index.floor("D").to_numpy()}, ["t"])
    with pytest.raises(modewise.Error, match='time="none"'):
        modewise.fill(array)
    assert modewise.fill(array, time="none").values.notnull().all()


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ("data.csv", "bad-tensor"),
        (xr.Dataset({"a": ("x", [1.0])}), "bad-tensor"),
        (np.array(["1", "2"]), "bad-tensor"),
        (np.ones((3, 3), complex), "bad-tensor"),
        (np.array([1, np.inf, np.nan]), "infinite"),
        (np.full((4, 4), np.nan), "all-missing"),
    ],
)
def test_bad_input(data, code):
    with pytest.raises(modewise.Error) as caught:
        modewise.fill(data)
    assert caught.value.code == code
