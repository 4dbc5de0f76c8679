import json
import tracemalloc

import modewise
import numpy as np
import pytest
import tensorly as tl
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal


def test_solve_equals_the_command_and_suits_tensorly(holed, cube, command, tmp_path):
    np.save(tmp_path / "in.npy", holed)
    spec = {"method": "self-tuning"}
    report = command("solve", "-", "--data=in.npy", "--out=out.npz", input=json.dumps(spec).encode())
    for data in np.ma.masked_invalid(holed), tmp_path / "in.npy":
        result = modewise.solve(spec, data)
        with np.load(tmp_path / "out.npz") as stored:
            assert_array_equal(result.core, stored["core"])
        assert result.trace["residual"].tolist() == [record["residual"] for record in report["trace"]]
    assert_allclose(tl.tucker_to_tensor(result), cube, atol=0.05)
    assert tl.tucker_tensor.TuckerTensor(result).shape == cube.shape
    assert "(14, 12, 10)" in repr(result)


def test_solve_warns_of_a_failure_and_refuses_a_bad_spec():
    with pytest.warns(modewise.ResultWarning):
        result = modewise.solve({"shape": np.full(4, 8), "rank": np.int64(2), "maxIterations": 1})
    assert not result.report["verdict"]["success"]
    for spec, code in ({"rnak": 2}, "unknown-key"), ({"rank": float("nan")}, "bad-json"):
        with pytest.raises(modewise.Error) as caught:
            modewise.solve(spec)
        assert caught.value.code == code


@pytest.fixture
def film():
    rng = np.random.default_rng(7)
    return np.einsum("ir,jr,kr->ijk", *(rng.standard_normal((size, 2)) for size in (40, 30, 30))).astype("float32")


def measurements(sketch, tmp_path):
    sketch.save(tmp_path / "saved.npz")
    with np.load(tmp_path / "saved.npz") as stored:
        return stored["y"]


def test_every_source_gives_the_commands_sketch(film, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("c.npy", film)
    np.save("f.npy", np.asfortranarray(film))
    command("sketch", "c.npy", "--size=30kB", "--seed=3", "--out=s.npz")
    with np.load("s.npz") as stored:
        expected = stored["y"]
    options = {"size": 30_000, "seed": 3}
    whole = ["c.npy", np.load("c.npy", mmap_mode="r"), np.load("f.npy", mmap_mode="r"), xr.DataArray(film)]
    sketches = [modewise.sketch(source, **options) for source in whole]
    sketches += [modewise.sketch(slabs, shape=film.shape, **options) for slabs in (iter(film), np.array_split(film, 7))]
    sketches.append(modewise.merge(modewise.sketch(film[at : at + 20], shape=film.shape, offset=at, **options) for at in (0, 20)))
    for sketch in sketches:
        assert_allclose(measurements(sketch, tmp_path), expected, atol=1e-5 * np.abs(expected).max())
    result = modewise.solve({"rank": 2}, sketches[-1])
    assert_allclose(tl.tucker_to_tensor(result), film, atol=0.05)


def test_a_sketch_never_holds_the_whole():
    endless = np.broadcast_to(np.arange(400.0), (100, 400, 400))
    tracemalloc.start()
    modewise.sketch(endless, "50kB")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < endless.nbytes / 5


def test_bad_slabs_are_refused(film):
    with pytest.raises(modewise.Error, match="shape"):
        modewise.sketch(iter(film), "30kB")
    # The command ends while there is more to send.
    with pytest.raises(modewise.Error, match="NaN|missing|gap"):
        modewise.sketch(np.ma.masked_all((40, 300, 300)), "30kB")
    with pytest.raises(modewise.Error):
        modewise.sketch(iter(film[:, 1:]), "30kB", shape=film.shape)
