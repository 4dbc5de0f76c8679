"""Runs the native command in a temporary folder, and turns its JSON log into progress and exceptions."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple, Optional, Union

PROGRAM = Path(__file__).resolve().with_name("bin") / ("modewise.exe" if os.name == "nt" else "modewise")

# A function is told the stage, and the share of it that is done where that is known.
Progress = Union[bool, Callable[[str, Optional[float]], object]]  # noqa: UP007, UP045 (Python 3.9 evaluates this)
FilePath = Union[str, "os.PathLike[str]"]


class Error(ValueError):
    """A refusal. Programs act on `code` and `details`; `message` names the cause and the cure."""

    def __init__(self, code: str, message: str, details: dict[str, Any] | None = None) -> None:
        super().__init__(code, message, details)
        self.code, self.message, self.details = code, message, details or {}

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


class ResultWarning(UserWarning):
    """A result that is incomplete, or not to be relied on."""


def flags(**options: Any) -> list[str]:
    """Leaves out what is None, and puts commas between the items of a sequence."""
    words = []
    for name, value in options.items():
        if value is not None:
            text = ",".join(map(str, as_list(value)))
            words.append(f"--{name.replace('_', '-')}={text}")
    return words


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def as_bytes(size: int | str | None) -> str | None:
    return size if size is None or isinstance(size, str) else f"{int(size)}B"


@contextlib.contextmanager
def workspace() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="modewise-") as folder:
        yield Path(folder)


class _Log:
    """Follows the command's standard error as it grows."""

    def __init__(self, file: IO[bytes], progress: Progress) -> None:
        self.file, self.progress = file, progress
        self.unfinished = b""
        self.error: Error | None = None
        self.notes: list[dict[str, Any]] = []
        self.crash: list[str] = []
        self.shown_at, self.width = time.monotonic(), 0

    def read(self) -> None:
        *lines, self.unfinished = (self.unfinished + self.file.read()).split(b"\n")
        for line in lines:
            if not line.startswith(b"{"):
                self.crash.append(line.decode(errors="replace"))
                continue
            event = json.loads(line)
            kind, code, message = event.pop("kind"), event.pop("code"), event.pop("message")
            if kind == "error":
                self.error = Error(code, message, event)
            elif kind == "note":
                self.notes.append({"code": code, "message": message, **event})
            elif kind == "progress" and callable(self.progress):
                self.progress(event["stage"], event.get("done"))
            elif kind == "progress" and self.progress and time.monotonic() - self.shown_at > 0.5:
                self.show(f"modewise: {message}")

    def show(self, text: str) -> None:
        self.shown_at, self.width = time.monotonic(), max(self.width, len(text))
        if self.width:
            print(f"\r{text:{self.width}}", end="" if text else "\r", file=sys.stderr, flush=True)


class Output(NamedTuple):
    printed: dict[str, Any]
    notes: list[dict[str, Any]]


def run(folder: Path, arguments: list[str], progress: Progress, pieces: Iterable[bytes] = ()) -> Output:
    """Runs the command with `pieces` as its standard input. An exception, such as an interrupt, kills it."""
    # Its output goes to files, which unlike pipes never fill up, so all can happen on the caller's thread.
    with open(folder / "out", "wb") as out, open(folder / "log", "wb") as errors, open(folder / "log", "rb") as followed:
        log = _Log(followed, progress)
        environment = {**os.environ, "MODEWISE_LOG": "json"}
        process = subprocess.Popen([PROGRAM, *arguments], stdin=subprocess.PIPE, stdout=out, stderr=errors, cwd=folder, env=environment)
        assert process.stdin is not None
        try:
            for piece in pieces:
                try:
                    process.stdin.write(piece)
                except OSError:  # the command has ended, and its log says why
                    break
                log.read()
            with contextlib.suppress(OSError):
                process.stdin.close()
            while process.returncode is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
                log.read()
        finally:
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()
            log.show("")
    # Where no gap could be filled there is still a report, which says why.
    if process.returncode != 0 and not (log.error and log.error.code == "nothing-filled"):
        raise log.error or Error("failed", "\n".join([f"the command ended with status {process.returncode}", *log.crash[:20]]))
    return Output(json.loads((folder / "out").read_bytes()), log.notes)


def main() -> None:
    """The `modewise` that the wheel puts on PATH."""
    if os.name == "nt":
        sys.exit(subprocess.call([PROGRAM, *sys.argv[1:]]))
    os.execv(PROGRAM, [str(PROGRAM), *sys.argv[1:]])
