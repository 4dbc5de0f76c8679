import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
WITH_NUMPY_ALONE = """
import sys
sys.modules.update(pandas=None, xarray=None)
import modewise, numpy
print(modewise.__file__, modewise.fill(numpy.where(numpy.arange(60) == 30, numpy.nan, numpy.arange(60.0))).values[30])
"""


def test_an_install_from_git_needs_neither_go_nor_the_clone_nor_pandas(tmp_path):
    clone, site = tmp_path / "clone", tmp_path / "site"
    clone.mkdir()
    for name in "go.mod", "go.sum", "LICENSE", "NOTICES.txt", ".gitignore":
        shutil.copy(CHECKOUT / name, clone)
    for name in "cmd", "internal", "pkg", "python":
        shutil.copytree(CHECKOUT / name, clone / name, ignore=shutil.ignore_patterns("testdata", "dist", "bin", ".*"))
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
    for words in ["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot"]:
        subprocess.run(git + words, cwd=clone, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
    subprocess.run([*pip, "--target", site, f"git+{clone.as_uri()}#subdirectory=python"], check=True)
    shutil.rmtree(clone)

    bare = {"cwd": tmp_path, "env": {"PATH": os.devnull, "PYTHONPATH": str(site)}, "text": True}
    file, value = subprocess.check_output([sys.executable, "-c", WITH_NUMPY_ALONE], **bare).rsplit(maxsplit=1)
    assert Path(file).is_relative_to(site)
    assert float(value) == pytest.approx(30, abs=0.5)
    printed = subprocess.check_output([site / "bin" / "modewise", "solve", "-"], input='{"shape": [8, 8, 8, 8], "rank": 2}', **bare)
    assert json.loads(printed)["verdict"]["success"]


def test_the_manuals_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    for example in examples:
        exec(example, names)
    assert len(examples) == 3
    assert names["filled"].values.notna().all(axis=None)
    assert abs(names["recovered"] - names["cube"]).max() < 0.01 * names["cube"].std()
