"""Random baryons and scalars for accuracy_sweep.py. The finer solve has a far higher degree."""

from functools import partial

import meson_sweep

import secondsheet as ss
from secondsheet import qcd


def scalars(rng):
    size = 10 ** rng.uniform(-1.3, 0.4)
    term = [
        ss.Exchange(beta=size),
        ss.Exchange(beta=size, cutoff=size * rng.uniform(2, 8)),
        ss.Gaussian(width=max(size, 0.2)),
    ][rng.integers(3)]
    model, mass = ss.ThreeScalars([term]), 3 * (1 - 10 ** rng.uniform(-1.7, 0))
    if rng.random() < 0.5:
        return partial(model.eigenvalues, mass - 0.3j * (rng.random() < 0.2)), 30
    rough = model.inverse_eigenvalues(0.5j * max(mass, 1.5), angular_nodes=10)
    return model.replace(c=float(rough[0].real)).mass, 30


def excited(rng):
    """A force of long range binds many states, which change places as the degree rises."""
    size, state = 10 ** rng.uniform(-1.4, -0.6), int(rng.integers(1, 4))
    term = ss.Exchange(beta=size) if rng.random() < 0.3 else ss.Gaussian(width=size)
    model, mass = ss.ThreeScalars([term]), rng.uniform(1.5, 2.8)
    rough = model.inverse_eigenvalues(0.5j * mass, state + 1, angular_nodes=10)
    return partial(model.replace(c=float(rough[state].real)).mass, state), 30


def baryon(rng):
    force = meson_sweep.interaction(rng)
    quarks = [qcd.Quark(force, 0 if rng.random() < 0.1 else 10 ** rng.uniform(-2.5, 0.6))] * 3
    if unequal := 0 < quarks[0].mass < 0.05 and rng.random() < 0.4:
        quarks[2] = qcd.Quark(force, rng.uniform(0.05, 0.12))
    jp = str(rng.choice(["1/2+", "3/2+", "3/2+", "1/2-", "3/2-"]))
    model = qcd.Baryon(quarks, jp, isospin=None if unequal or rng.random() < 0.5 else 1.5)
    if rng.random() < 0.3:
        return partial(model.eigenvalues, rng.uniform(0.5, 1) * model.threshold), 18
    return partial(model.mass, int(quarks[0].mass > 0.5 and rng.random() < 0.4)), 18


def compare(draw, rng, rtol=None):
    solve, degree = draw(rng)
    rtol = rtol or 10 ** rng.uniform(-3, -1.7)
    return solve(rtol=rtol), solve(rtol=1e-5, angular_nodes=degree), rtol, False
