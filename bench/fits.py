"""The neutron-proton fit from parameters 10% off, over one evaluation of its data.

Usage: python bench/fits.py [--table FILE] [--rtol RTOL] [--threads N]

Without a table of the twelve phases, it fits those of examples/nucleons.toml with noise of 0.3°.
"""

import argparse
import time
import warnings
from pathlib import Path

import numpy as np

import secondsheet as ss

MODEL = ss.load_model(Path(__file__).parents[1] / "examples" / "nucleons.toml")
ENERGIES = [1, 5, 10, 25, 50, 100, 150, 200, 250]
WAVES = {own: [own] for own in ("1S0", "1P1", "3P0", "3P1", "1D2", "3D2")}
WAVES |= {"3S1": ["3S1", "3D1"], "3P2": ["3P2", "3F2"]}
PION, ETA, SIGMA, A0, RHO, OMEGA, _ = MODEL.exchanges
BEST = {
    "cutoff_1": PION.cutoff,
    "cutoff_2,cutoff_3,cutoff_4,cutoff_5,cutoff_6": ETA.cutoff,
    "beta_3": SIGMA.beta,
    "kappa_5": RHO.kappa,
    **{f"c_{n}": own.c for n, own in enumerate((ETA, SIGMA, A0, RHO, OMEGA), 2)},
}


def made_up_table():
    where, table = {"lab_energy": ENERGIES, "degrees": True, "rtol": 1e-3}, {}
    for first, states in WAVES.items():
        table |= {own: MODEL.phase_shift(wave=own, **where).value for own in states}
        if len(states) > 1:
            table["-".join(states)] = MODEL.mixing_angle(wave=first, **where).value
    rng = np.random.default_rng(0)
    noisy = {name: own + rng.normal(0, 0.3, len(own)) for name, own in table.items()}
    return {"lab_energy": ENERGIES, **noisy}


def timed(task):
    start = time.perf_counter()
    return task(), time.perf_counter() - start


def evaluate(options):
    """The least that gives all twelve phases: one S matrix for each wave and energy."""
    return [MODEL.replace().s_matrix(lab_energy=ENERGIES, wave=own, **options) for own in WAVES]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table")
    parser.add_argument("--rtol", type=float, default=1e-4)
    parser.add_argument("--threads", type=int)
    options = vars(parser.parse_args())
    table = ss.read_phases(options.pop("table") or made_up_table()).between(1, 250)
    deuteron = ss.Datum("binding_energy", 2.2246, 0.01, wave="3S1")
    start = {name: own * (1.1, 0.9)[n % 2] for n, (name, own) in enumerate(BEST.items())}

    _, once = timed(lambda: evaluate(options))
    print(f"one evaluation: {once:.1f} s", flush=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ss.AccuracyWarning)
        fit, whole = timed(lambda: ss.fit(MODEL, start, table, deuteron, **options))
    misses = np.array(fit.residuals()["residual"][:-1])
    print(
        fit, f"rms {np.sqrt(np.mean(misses**2)):.2f}°, worst {np.abs(misses).max():.2f}°", sep="\n"
    )
    print(f"the fit: {fit.evaluations} models, {whole:.0f} s, {whole / once:.1f} evaluations")
    print(
        f"each model, with its nine derivatives: {whole / once / fit.evaluations:.2f} evaluations"
    )
