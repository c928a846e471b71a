"""Writes the pictures of the manual, with few colours so that they stay small.

Usage: python docs/make_pictures.py
"""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import secondsheet as ss
from secondsheet import plots, qcd
from secondsheet._cli import main

DPI = 120
EXAMPLES = Path(__file__).parents[1] / "examples"


def draw_hadrons(folder):
    u, s = (qcd.Quark(qcd.MarisTandy(), mass) for mass in (0.0037, 0.085))
    # The measured masses are rounded from the Particle Data Group's Review of Particle Physics.
    table = {
        "π": (qcd.Meson(u, u, "0-+"), 0.138),
        "K": (qcd.Meson(u, s, "0-"), 0.496),
        "ρ": (qcd.Meson(u, u, "1--"), 0.775),
        "K*": (qcd.Meson(u, s, "1-"), 0.894),
        "φ": (qcd.Meson(s, s, "1--"), 1.019),
        "N": (qcd.Baryon(u, "1/2+"), 0.939),
        "Λ": (qcd.Baryon(u, u, s, "1/2+", isospin=0), 1.116),
        "Σ": (qcd.Baryon(u, u, s, "1/2+"), 1.193),
        "Ξ": (qcd.Baryon(u, s, s, "1/2+"), 1.318),
        "Δ": (qcd.Baryon(u, "3/2+"), 1.232),
        "Σ*": (qcd.Baryon(u, u, s, "3/2+"), 1.385),
        "Ξ*": (qcd.Baryon(u, s, s, "3/2+"), 1.533),
        "Ω": (qcd.Baryon(s, "3/2+"), 1.672),
    }
    hadrons, measured = ({name: row[k] for name, row in table.items()} for k in (0, 1))
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    plots.hadron_spectrum(hadrons, measured=measured, ax=figure.subplots(), rtol=0.01)
    figure.savefig(folder / "hadrons.png", dpi=DPI)


def draw(folder):
    draw_hadrons(folder)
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
