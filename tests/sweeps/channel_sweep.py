"""Random coupled channels for accuracy_sweep.py and pole_sweep.py."""

import numpy as np

import secondsheet as ss


def random_model(rng, most=4):
    """Half of them have unequal masses. No particle can decay."""
    count, beta = int(rng.integers(2, most + 1)), np.exp(rng.uniform(np.log(0.5), np.log(6)))
    means = 1 + np.r_[0, np.sort(rng.uniform(0, min(0.35 * beta, 0.8), count - 1))]
    halves = rng.choice([0, min(0.12 * beta, 0.3)]) * rng.uniform(0, 1, count)
    mixing = rng.normal(size=(count, count)) * rng.choice([0.02, 0.2])
    c = (0.3 + beta) * (np.diag(rng.uniform(-0.5, 2.5, count)) + mixing + mixing.T)
    kernel = (
        ss.Exchange(beta=beta, c=c),
        ss.Exchange(beta=beta, c=c),
        ss.Exchange(beta=beta, c=2 * c, cutoff=3 * beta),
        ss.Gaussian(width=beta, c=1.5 * c / beta**2),
    )[rng.integers(4)]
    masses = np.c_[means + halves, means - halves][rng.permutation(count)]
    return ss.CoupledChannels(masses, [kernel])


def compare(rng, rtol=None):
    """The finer solve lists the channels in reverse, and swaps the particles of each."""
    model = random_model(rng)
    (term,) = model.exchanges
    other = model.replace(masses=np.flip(model.masses), exchanges=[term._with(c=np.flip(term.c))])
    thresholds = np.array(model.thresholds) / (2 * model.unit)
    own = rng.choice(thresholds)
    sqrt_t = (
        1j * own,
        1j * own + 10 ** rng.uniform(-6, -1) * np.exp(1j * rng.uniform(-1.57, 1.57)),
        1j * rng.uniform(0.9, thresholds.max() + 0.15),
        1j * rng.uniform(0.9, thresholds.max() + 0.15),
        complex(rng.uniform(0, 0.5), rng.uniform(0.7, 1.8)),
    )[rng.integers(5)]
    sheet = tuple(rng.choice([1, 1, 2], len(thresholds)).tolist())
    rtol, l = rtol or 10 ** rng.uniform(-10, -3), int(rng.choice([0, 0, 1, 2]))
    tight = max(1e-13, 1e-3 * rtol)
    if rng.random() < 0.5:
        found = model.partial_wave(sqrt_t, l=l, sheet=sheet, rtol=rtol)
        finer = other.partial_wave(sqrt_t, l=l, sheet=sheet[::-1], rtol=tight)
        return found, finer[::-1, ::-1], rtol, False
    count = int(rng.choice([1, 3]))
    found = model.inverse_eigenvalues(sqrt_t, count, l=l, sheet=sheet, rtol=rtol)
    finer = other.inverse_eigenvalues(sqrt_t, count, l=l, sheet=sheet[::-1], rtol=tight)
    return found, finer, rtol, sqrt_t.real == 0
