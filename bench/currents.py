"""The cost of the pion's form factor and radius from nothing, over that of the ρ's mass.

Usage: python bench/currents.py

All is at rtol=1e-4 and on one thread, with the quark included.
"""

import warnings

import numpy as np
from mesons import timed

from secondsheet import qcd

OPTIONS = {"rtol": 1e-4, "threads": 1}
MODELS = (qcd.Gaussian(), 0.005), (qcd.MarisTandy(), 0.0037)
TASKS = {
    "F at twenty Q² up to 2": lambda pion: pion.form_factor(np.linspace(0.1, 2, 20), **OPTIONS),
    "the radius": lambda pion: pion.radius_squared(**OPTIONS),
    "F(4) to 1e-3": lambda pion: pion.form_factor(4, rtol=1e-3, threads=1),
    "π⁰ → γγ": lambda pion: pion.transition_form_factor(0, 0, **OPTIONS),
    "ρ → ππ": lambda pion: pion.replace(jpc="1--").decay_coupling(pion, pion, **OPTIONS),
    "the ρ's three at Q² = 1": lambda pion: pion.replace(jpc="1--").multipole_form_factors(
        1, **OPTIONS
    ),
    "Π(1)": lambda pion: pion.quark.polarisation(1, **OPTIONS),
}


def meson(model, jpc):
    quark = qcd.Quark(*model)
    return qcd.Meson(quark, quark, jpc)


def main():
    warnings.simplefilter("ignore")
    for model in MODELS:
        rho, _ = timed(lambda model=model: meson(model, "1--").mass(**OPTIONS), 5)
        print(f"{model[0]}: the ρ takes {rho:.3f} s")
        for name, task in TASKS.items():
            own, found = timed(lambda task=task, model=model: task(meson(model, "0-+")), 3)
            verdict = "" if np.all(found.converged) else ", not converged"
            print(f"  {name}: {own:.2f} s, {own / rho:.1f} times as long{verdict}", flush=True)


if __name__ == "__main__":
    main()
