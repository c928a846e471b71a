"""Continued eigenvalues of the Gaussian against its exact ones, up to 1.3 times the threshold.

Usage: python tests/sweeps/continuation_sweep.py [MESONS] [FIRST SEED]
"""

import sys
import warnings

import numpy as np

import secondsheet as ss
from secondsheet import qcd

STATES = 3


def random_meson(rng, equal):
    width = rng.uniform(0.35, 0.7)
    force = qcd.Gaussian(width=width, strength=rng.uniform(3.5, 6) / width**2)
    masses = np.exp(rng.uniform(np.log(0.004), np.log(0.3), 2 - equal))
    quarks = [qcd.Quark(force, mass) for mass in masses]
    name = f"{rng.integers(3)}{rng.choice(['+', '-'])}" + str(rng.choice(["+", "-"])) * equal
    return qcd.Meson(quarks[0], quarks[-1], name)


def compare(seed):
    """Rows of M/M_t, whether the quarks are equal, and the true and the reported relative error."""
    rng, equal, rows = np.random.default_rng(seed), seed % 2 == 0, []
    meson = random_meson(rng, equal)
    for ratio in 1 + 0.1 * (np.arange(3) + rng.random(3)):
        options = {"mass": ratio * meson.threshold, "count": STATES, "on_error": "nan"}
        with warnings.catch_warnings(action="ignore", category=ss.AccuracyWarning):
            found = meson.eigenvalues(continued=True, rtol=1e-4, **options)
            if np.isnan(found.error).all():
                rows += [(ratio, equal, np.nan, np.inf)] * STATES
                continue
            exact = meson.eigenvalues(rtol=1e-4 if ratio < 1.1 else 1e-3, **options)
        if any(str(reason).startswith("continued") for reason in exact.reason):
            continue
        misses = np.abs(found.value - exact.value)
        if not equal:
            misses = np.minimum(misses, np.abs(found.value - exact.value.conj()))
        sizes = np.abs(exact.value)
        pairs = zip(misses / sizes, (found.error + exact.error) / sizes, strict=True)
        rows += [(ratio, equal, *own) for own in pairs]
    return rows


def report(rows):
    ratio, equal, true, error = np.transpose(rows)
    known = np.isfinite(error)
    print(
        f"{known.sum()} of {len(known)} known, {np.mean(true[known] <= error[known]):.1%} covered"
    )
    for kind, low in np.ndindex(2, 3):
        among = (equal == kind) & (np.floor(10 * ratio) == 10 + low)
        if (own := among & known).any():
            print(
                f"{'equal' if kind else 'unequal'} quarks from 1.{low}: {own.sum()} of "
                f"{among.sum()} known, median true error {np.median(true[own]):.0e}, reported "
                f"{np.median(error[own]):.0e}, covered {np.mean(true[own] <= error[own]):.0%}"
            )


if __name__ == "__main__":
    count, first = (int(own) for own in [*sys.argv[1:], *["20", "0"][len(sys.argv) - 1 :]])
    report([row for seed in range(first, first + count) for row in compare(seed)])
