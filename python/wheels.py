"""Builds wheels for Linux, macOS and Windows on any one of them. It needs Go and hatchling."""

import argparse
import os
from pathlib import Path

from hatch_build import PLATFORMS
from hatchling.builders.wheel import WheelBuilder

here = Path(__file__).resolve().parent
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", nargs="+", choices=list(PLATFORMS), default=list(PLATFORMS), help="default: all")
parser.add_argument("--out", type=Path, default=here / "dist", help="the folder for the wheels (default: python/dist)")
options = parser.parse_args()
for target in options.only:
    os.environ["GOOS"], os.environ["GOARCH"] = target.split("/")
    print(*WheelBuilder(str(here)).build(directory=str(options.out.resolve()), versions=["standard"]), flush=True)
