import json
import subprocess

import numpy as np
import pandas as pd
import pytest
from modewise._command import PROGRAM


@pytest.fixture
def command(tmp_path):
    """Runs the command itself in tmp_path, and gives what it prints."""
    return lambda *words, input=None: json.loads(subprocess.check_output([PROGRAM, *words], cwd=tmp_path, input=input))


@pytest.fixture
def truth():
    """Four days of hourly readings in three units, over a change of the clocks."""
    rng, phase = np.random.default_rng(1), np.arange(96) * 2 * np.pi / 24
    waves = {"temperature": 15 + 5 * np.sin(phase), "light": 1000 + 300 * np.cos(phase), "wind": 8 + 2 * np.sin(phase + 1)}
    hours = pd.date_range("2024-10-25", periods=96, freq="60min", name="when")
    return pd.DataFrame({name: wave + 0.01 * wave.std() * rng.standard_normal(96) for name, wave in waves.items()}, hours)


@pytest.fixture
def readings(truth):
    return truth.mask(np.random.default_rng(2).random(truth.shape) < 0.15)


@pytest.fixture
def cube():
    """A tensor of rank 2."""
    rng = np.random.default_rng(3)
    return np.einsum("ir,jr,kr->ijk", *(rng.standard_normal((size, 2)) for size in (14, 12, 10)))


@pytest.fixture
def holed(cube):
    return np.where(np.random.default_rng(4).random(cube.shape) < 0.2, np.nan, cube)
