"""Importing this lets a benchmark import the reference solvers and the sweeps' random models."""

import sys
from pathlib import Path

sys.path += [str(Path(__file__).parents[1] / "tests" / name) for name in ("reference", "sweeps")]
