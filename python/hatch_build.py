"""Builds the Go command into the wheel, for the system that GOOS and GOARCH name."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The command is linked statically, so one Linux wheel serves glibc and musl. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}
LICENCES = ["LICENSE", "NOTICES.txt"]
SOURCES = ["go.mod", "go.sum", "cmd", "internal", "pkg"]


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    folder: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        # A source archive cannot reach above itself, so it has the Go module in a folder.
        module = root / "go" if (root / "go").is_dir() else root.parent
        if self.target_name == "sdist":
            build_data["force_include"].update({str(module / name): f"go/{name}" for name in SOURCES + LICENCES})
            return
        if shutil.which("go") is None:
            raise RuntimeError("building modewise needs Go 1.26: install it, or install a wheel of modewise")
        system, processor = subprocess.check_output(["go", "env", "GOOS", "GOARCH"], cwd=module, text=True).split()
        name = "modewise.exe" if system == "windows" else "modewise"
        if version == "editable":
            program = root / "src" / "modewise" / "bin" / name
        else:
            self.folder = tempfile.mkdtemp()
            program = Path(self.folder, name)
            build_data["force_include"][str(program)] = f"modewise/bin/{name}"
        build = ["go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", str(program), "./cmd/modewise"]
        subprocess.run(build, cwd=module, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
        build_data["extra_metadata"].update({str(module / name): name for name in LICENCES})
        build_data["pure_python"] = False
        if platform := PLATFORMS.get(f"{system}/{processor}"):
            build_data["tag"] = f"py3-none-{platform}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.folder:
            shutil.rmtree(self.folder)
