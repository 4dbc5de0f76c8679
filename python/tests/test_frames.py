import decimal
import pickle

import modewise
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal, assert_index_equal, assert_series_equal

NAMES = ["temperature", "light", "wind"]


def fill(data, **options):
    """Also checks all that is to stay as it was."""
    before = data.copy()
    result = modewise.fill(data, **options)
    assert_same = assert_frame_equal if isinstance(data, pd.DataFrame) else assert_series_equal
    assert_same(data, before, check_exact=True)
    for part in result.values, result.low, result.high:
        assert_same(part.mask(data.isna()), data.mask(data.isna()), check_exact=True)
        assert part.attrs == data.attrs
    return result


def assert_near(values, truth, share=0.15):
    errors = np.abs(np.asarray(values, float) - np.asarray(truth)) / np.asarray(truth).std(axis=0)
    assert errors.max() < share


def test_equals_the_command(readings, truth, command, tmp_path):
    readings.to_csv(tmp_path / "in.csv")
    report = command("fill", "in.csv", "--out=out.npy", "--intervals=intervals.npz", "--seed=5", "--max=wind=9")
    readings.attrs["place"] = "roof"
    result = fill(readings, seed=5, max={"wind": 9})
    assert result.report == report
    np.testing.assert_array_equal(result.values, np.load(tmp_path / "out.npy"))
    with np.load(tmp_path / "intervals.npz") as intervals:
        np.testing.assert_array_equal(result.low, intervals["low"])
        np.testing.assert_array_equal(result.high, intervals["high"])
    assert result.values.wind[readings.wind.isna()].max() == 9
    assert_near(result.values.light, truth.light)


INDEXES = {
    "zone": lambda hours: hours.tz_localize("UTC").tz_convert("Europe/Berlin"),
    "unnamed": lambda hours: hours.rename(None),
    "periods": lambda hours: pd.period_range("2001-01", periods=len(hours), freq="M"),
    "weeks": lambda hours: pd.period_range("2001-01", periods=len(hours), freq="W"),
    "durations": lambda hours: (hours - hours[0]).rename(None),
    "dates": lambda hours: pd.Index(pd.date_range("2020-01-01", periods=len(hours)).date),
    "milliseconds": lambda hours: pd.date_range("2020-01-01", periods=len(hours), freq="250ms"),
    "years": lambda hours: pd.Index(np.arange(len(hours)) + 1900, name="year"),
}


@pytest.mark.parametrize("kind", INDEXES)
def test_shuffled_times_reach_the_solver_as_times(readings, truth, kind):
    # One series has nothing but the order of its times to go by.
    order = np.random.default_rng(0).permutation(len(truth))
    series = readings.light.set_axis(INDEXES[kind](truth.index)).iloc[order]
    assert_near(fill(series).values, truth.light.iloc[order], 0.3)


def test_a_repeated_time_keeps_both_its_rows(readings, truth):
    again = truth.iloc[[40]] + 0.01
    result = fill(pd.concat([readings, again]))
    assert_near(result.values, pd.concat([truth, again]))


def test_columns_that_are_no_numbers_are_carried(readings, truth):
    frame = readings.reset_index()
    frame["note"] = ['say "hi", twice\nor not' if row == 3 else "#5" if row == 9 else None for row in frame.index]
    frame["postcode"] = [None if row % 9 == 0 else f"0{1000 + row % 7}" for row in frame.index]
    frame["grade"] = pd.Categorical([None if row % 8 == 0 else row % 3 for row in frame.index])
    frame["checked"] = frame.index % 5 == 0
    result = fill(frame)
    assert [variable["name"] for variable in result.report.variables] == NAMES
    assert '"postcode"' in next(note["message"] for note in result.report.reading if note["code"] == "columns-left-out")
    assert_frame_equal(result.values.drop(columns=NAMES), frame.drop(columns=NAMES))
    assert_near(result.values[NAMES], truth)


def by_site(frame):
    return pd.concat({"NA": frame, "None": 1.5 * frame, "north, 2": 2 * frame}, names=["site"])


SHAPES = {
    "index": lambda frame: frame,
    "columns": lambda frame: frame.reset_index().sample(frac=0.95, random_state=1),
    "time as the index": lambda frame: frame.reset_index("site"),
    "site as the index": lambda frame: frame.reset_index("when"),
    "two rows of header": lambda frame: frame.unstack("site"),
    "long": lambda frame: frame.melt(ignore_index=False).reset_index(),
    "long series": lambda frame: frame.melt(ignore_index=False).set_index("variable", append=True)["value"],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_several_sites(truth, shape):
    whole = by_site(truth)
    holed = whole.mask(np.random.default_rng(5).random(whole.shape) < 0.15)
    result = fill(SHAPES[shape](holed))
    values, expected = (pd.DataFrame(data).select_dtypes("number") for data in (result.values, SHAPES[shape](whole)))
    np.testing.assert_allclose(values, expected, rtol=0.05)
    assert [variable["name"] for variable in result.report.variables] == NAMES


def test_times_across_the_columns(readings, truth):
    assert_near(fill(readings.T, variables=0).values.T, truth)


def test_columns_keep_their_types(readings, truth):
    frame = readings.astype({"temperature": "float32", "wind": "Float64"})
    frame["light"] = readings.light.round().astype("Int16")
    frame["price"] = [None if np.isnan(value) else decimal.Decimal(f"{value:.2f}") for value in readings.wind]
    frame["serial"] = 2**62 + 1 + np.arange(len(frame))
    result = fill(frame, values=[*NAMES, "price"])
    for part in result.values, result.low, result.high:
        assert_series_equal(part.dtypes, frame.dtypes)
    assert_near(result.values[[*NAMES, "price"]], truth[[*NAMES, "wind"]])
    gaps = readings.light.isna()
    assert (result.low.light[gaps] < result.high.light[gaps]).all()


@pytest.mark.parametrize("names", [[0, 1, 2], ["a", "a", "b"], ["1", "x;y", "température\n°C"]])
def test_a_bare_matrix_with_any_names(readings, truth, names):
    frame = pd.DataFrame(readings.to_numpy(), columns=names)
    frame.iloc[50] = np.nan
    result = modewise.fill(frame)
    assert_index_equal(result.values.columns, frame.columns)
    assert_near(result.values, truth, 0.3)


def test_a_series_with_no_name_or_index(readings, truth):
    assert_near(fill(pd.Series(readings.light.to_numpy())).values, truth.light, 0.3)


def test_a_sparse_series(readings, truth):
    values = modewise.fill(readings.light.astype("Sparse[float]")).values
    assert values.dtype == "Sparse[float]"
    assert_near(values, truth.light, 0.3)


def test_a_code_is_pointed_out_and_marks_gaps(readings):
    assert "9999" in repr(modewise.fill(readings.fillna(-9999)))
    assert_frame_equal(modewise.fill(readings.fillna(-9999), missing=-9999).values, modewise.fill(readings).values)


def test_gaps_that_stay_give_a_warning(readings, truth):
    with pytest.warns(modewise.ResultWarning, match=f'{readings.wind.isna().sum()} in "wind".*not taken for values'):
        assert_series_equal(fill(readings, values=NAMES[:2]).values.wind, readings.wind)
    truth.iloc[10:20, 0] = np.nan
    with pytest.warns(modewise.ResultWarning, match='10 in "temperature".*more than 3') as caught:
        assert_frame_equal(fill(truth, max_gap=3).values, truth)
    assert caught[0].filename == __file__


def test_noise_is_not_trusted_and_its_name_stays_text(readings):
    readings["<b>noise"] = np.where(readings.wind.isna(), np.nan, np.random.default_rng(6).standard_normal(len(readings)))
    with pytest.warns(modewise.ResultWarning, match='Do not rely on the fills of "<b>noise"'):
        result = pickle.loads(pickle.dumps(fill(readings)))
    assert result.report.to_frame().trusted.tolist() == [True, True, True, False]
    assert "<td>&lt;b&gt;noise</td>" in result._repr_html_()
    assert f"{result.report.variables[1]['rmse']:.3g}" in repr(result).splitlines()[2]


@pytest.mark.parametrize(
    ("change", "options", "code"),
    [
        (lambda frame: frame.iloc[:0], {}, "empty"),
        (lambda frame: frame.astype(str), {}, "no-values"),
        (lambda frame: frame * np.nan, {}, "all-missing"),
        (lambda frame: frame * 1j, {}, "bad-tensor"),
        (lambda frame: frame.fillna(np.inf), {}, "infinite"),
        (lambda frame: frame, {"time": "date"}, "bad-option"),
        (lambda frame: frame, {"min": {"rain": 0}}, "bad-option"),
        (lambda frame: frame, {"max_gap": "long"}, "bad-option"),
    ],
)
def test_bad_input(readings, change, options, code):
    with pytest.raises(modewise.Error) as caught:
        modewise.fill(change(readings), **options)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.code == code
    assert error.message in str(error)
