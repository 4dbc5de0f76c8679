import os
import signal
import subprocess
import tempfile
import time

import modewise
import numpy as np
import pytest

@pytest.fixture
def started(monkeypatch, tmp_path):
    """Lists the processes that a test starts, and checks that neither they nor their files are left."""
    processes, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *words, **options: processes.append(start(*words, **options)) or processes[-1])
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    # A shell starts its background jobs with interrupts ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield processes
    signal.signal(signal.SIGINT, handler)
    assert processes and all(process.returncode is not None for process in processes)
    assert os.listdir(tmp_path) == []


def slabs_until(told):
    """Keeps the command waiting, so that it has progress to tell however fast the machine is."""
    for _ in range(6000):
        time.sleep(0.02)
        yield np.ones((10, 10))
        if told():
            signal.raise_signal(signal.SIGINT)


def test_ctrl_c_ends_a_sketch_that_shows_progress(started, capsys):
    with pytest.raises(KeyboardInterrupt):
        modewise.sketch(slabs_until(lambda: "modewise: sketching" in capsys.readouterr().err), "640kB", shape=(6000, 10, 10))


def test_ctrl_c_ends_a_fill(started):
    rng, stages = np.random.default_rng(0), []

    def interrupt(stage, done):
        stages.append(stage)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        modewise.fill(np.where(rng.random((100, 100, 100)) < 0.3, np.nan, rng.random((100, 100, 100))), progress=interrupt)
    assert len(stages) == 1
    assert started[0].returncode != 0


def test_an_error_of_the_iterator_comes_through(started):
    def slabs():
        yield np.ones((30, 30))
        raise OSError("the disk is gone")

    with pytest.raises(OSError, match="the disk is gone"):
        modewise.sketch(slabs(), "30kB", shape=(40, 30, 30))


def test_a_killed_command_is_an_error(started):
    def slabs():
        started[0].kill()
        yield np.ones((30, 30))

    with pytest.raises(modewise.Error, match="ended with status"):
        modewise.sketch(slabs(), "30kB", shape=(40, 30, 30))
