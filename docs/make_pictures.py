"""Writes the pictures of the manual, with few colours so that they stay small.

Usage: python docs/make_pictures.py
"""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import secondsheet as ss
from secondsheet import plots
from secondsheet._cli import main

DPI = 120
EXAMPLES = Path(__file__).parents[1] / "examples"


def draw(folder):
    main(["figures", "--out", str(folder), "--dpi", str(DPI)])
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    plots.efimov(ax=figure.subplots())
    figure.savefig(folder / "efimov.png", dpi=DPI)
    model, figure = ss.Model(beta=0.5, c=1), Figure(figsize=(12, 3.8), layout="constrained")
    state = model.bound_state(model.poles(sheet=1)[0])
    shown = plots.wave_function, plots.light_front, plots.form_factor
    for plot, ax in zip(shown, figure.subplots(1, 3), strict=True):
        plot(state, ax=ax)
    figure.savefig(folder / "structure.png", dpi=DPI)
    rho, masses = ss.load_model(EXAMPLES / "rho.toml"), np.arange(400, 901, 50)
    noise = np.random.default_rng(1).normal(0, 0.5, len(masses))
    phases = rho.phase_shift(mass=masses, l=1, degrees=True).value + noise
    data = {"mass": masses, "P": phases, "P_error": np.full(len(masses), 0.5)}
    fit = ss.fit(rho, ["bare_mass", "c", "cutoff"], data)
    fit.plot(Figure(layout="constrained"), points=60).savefig(folder / "fit.png", dpi=DPI)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        draw(Path(folder))
        for picture in Path(folder).glob("*.png"):
            small = Image.open(picture).convert("RGB").quantize(200, Image.Quantize.FASTOCTREE)
            small.save(Path(__file__).parent / "figures" / picture.name, optimize=True)
