"""How long default pole searches take over all systems, and how much they search.

Usage: python bench/search_sweep.py [MODELS] [SECONDS] [FAMILY ...]

Each family has so many models, with beta from 0.01 to 10. A search is stopped after the seconds,
and then counts as having searched nothing.
"""

import signal
import sys
import time
import warnings

import shared_with_tests  # noqa: F401

# isort: split
import accuracy_sweep
import channel_sweep
import numpy as np

import secondsheet as ss
from secondsheet import qcd


def two_body(family):
    def draw(rng):
        beta = 10 ** rng.uniform(-2, 1)
        drawn = family(rng, beta, (0.3 + beta) * np.exp(rng.uniform(-1.5, 0.5)))
        return ss.Model(**drawn) if isinstance(drawn, dict) else drawn

    return draw


def meson(rng):
    quark = qcd.Quark(qcd.Gaussian(), mass=rng.uniform(0.003, 0.15))
    return qcd.Meson(quark, quark, str(rng.choice(["0-+", "1--", "0++"])))


DRAWS = {
    name: two_body(family) for name, family in accuracy_sweep.FAMILIES.items() if name != "function"
}
DRAWS |= {"channels": lambda rng: channel_sweep.random_model(rng, 3), "mesons": meson}
DRAWS |= {"three_bosons": lambda rng: ss.ThreeBosons(inverse_a=rng.uniform(-1, 0.6))}


def give_up(*_):
    raise TimeoutError


def search(model, seconds):
    """The time, and the share of the window that was searched."""
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        share = model.poles(threads=1).searched
        share = np.nan if share is None else share
    except (TimeoutError, ValueError):
        share = 0.0
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return time.process_time() - start, share


def main(count=20, seconds=10, families=()):
    warnings.simplefilter("ignore", ss.AccuracyWarning)
    signal.signal(signal.SIGPROF, give_up)
    for name in families or DRAWS:
        models = [DRAWS[name](np.random.default_rng(seed)) for seed in range(count)]
        times, shares = np.array([search(model, seconds) for model in models]).T
        print(
            f"{name}: median {np.median(times):.2f} s, 95th percentile "
            f"{np.percentile(times, 95):.1f} s, {np.sum(times >= seconds)} stopped, "
            f"{shares.mean():.0%} searched",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), families=sys.argv[3:])
