"""Whether the pole search and the phase shift's branch hold up over random models.

Usage: python tests/sweeps/pole_sweep.py [MODELS] [FIRST_SEED] [channels]
"""

import sys
import time
import warnings
from collections import Counter

import channel_sweep
import numpy as np

import secondsheet as ss


def random_model(rng):
    """A model and a wave, with a coupling from a tenth to twenty times the critical one."""
    beta = float(np.exp(rng.uniform(-0.9, 2)))
    asymmetry = rng.uniform(0.02, 0.5)
    family = rng.integers(4)
    particles = ({}, {"identical": False}, {"masses": (1 + asymmetry, 1 - asymmetry)}, {})[family]
    l = int(rng.choice([0, 0, 1, 2] if family in (1, 2) else [0, 0, 2]))
    critical = ss.Model(beta=beta, **particles).critical_couplings(l=l, rtol=1e-3)
    c = float(critical.value[0].real * np.exp(rng.uniform(-2.3, 3)))
    if family < 3:
        return ss.Model(beta=beta, c=c, **particles), l
    other = ss.Exchange(beta=beta * np.exp(rng.uniform(-0.7, 1.2)), c=-c * rng.uniform(0, 1))
    return ss.Model(exchanges=[ss.Exchange(beta=beta, c=c), other]), l


def residue_holds(model, pole, poles):
    """Against a contour integral of f_l in √t, where the search uses a larger circle in κ."""
    beta, nearby = min(model._wave().landmarks.lightest, 1e3), []
    for first, second in np.reshape(model.masses, (-1, 2)) / (2 * model.unit):
        mean = first + second
        nearby += [1j * mean, 1j * abs(first - second), np.sqrt(complex(beta**2 / 4 - mean**2))]
    nearby += [other.sqrt_t for other in poles if other is not pole]
    room = min(pole.sqrt_t.real or 1, *(abs(pole.sqrt_t - point) for point in nearby))
    circle = 1e-3 * room * np.exp(2j * np.pi * (np.arange(6) + 0.5) / 6)
    if abs(circle[0]) < 1e-7:
        return None
    f = model.partial_wave(pole.sqrt_t + circle, l=pole.l, sheet=pole.sheet, part="rest", rtol=1e-9)
    allowed = (
        pole.residue_error + f.error.T @ np.abs(circle) / 6 + 1e-7 * np.abs(pole.residue).max()
    )
    return np.all(np.abs(f.value.T @ circle / 6 - pole.residue) <= allowed)


def branch_holds(model, l):
    """Whether every large step of δ shrinks on bisection, as a jump of π would not."""
    k = np.linspace(0, 0.9 * np.sqrt(min(model._wave().landmarks.range, 2)), 12)
    for _ in range(8):
        steps = np.abs(np.diff(model.phase_shift(k, l=l, rtol=1e-4).value))
        if steps.max() < 2:
            return True
        k = np.linspace(*k[steps.argmax() :][:2], 12)
    return False


def checks(model, l, poles):
    yield "complete", poles.complete and poles.expected == len(poles)
    fine = model.poles(l=l, rtol=1e-9)
    yield "same poles at rtol=1e-9", len(fine) == len(poles)
    for pole, better in zip(poles, fine, strict=False):
        yield (
            "error covers the position",
            abs(pole.sqrt_t - better.sqrt_t) <= pole.error + better.error,
        )
        if np.isfinite(pole.residue).all():
            yield "residue", residue_holds(model, better, fine)
    states = sum(pole.kind in ("bound", "tachyon") and pole.time_parity != -1 for pole in poles)
    yield "Levinson", np.isclose(float(model.phase_shift(0, l=l, rtol=1e-4)), np.pi * states)
    yield "continuous phase", branch_holds(model, l)


def main(count=100, first=0, coupled=False):
    warnings.simplefilter("ignore", ss.AccuracyWarning)
    tried, passed, times = Counter(), Counter(), []
    for seed in range(first, first + count):
        rng = np.random.default_rng(seed)
        model, l = (
            (channel_sweep.random_model(rng, 3), seed % 4 // 3) if coupled else random_model(rng)
        )
        start = time.process_time()
        poles = model.poles(l=l, rtol=1e-6, threads=1)
        times.append(time.process_time() - start)
        for name, holds in checks(model, l, poles):
            if holds is not None:
                tried[name] += 1
                passed[name] += bool(holds)
                if not holds:
                    print(f"seed {seed}, {model}, l={l} fails: {name}", flush=True)
    for name, total in tried.items():
        print(f"{name}: {passed[name]} of {total}")
    print(f"CPU time of a search: median {np.median(times):.2f} s, longest {max(times):.2f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), coupled=sys.argv[3:] == ["channels"])
