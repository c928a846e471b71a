"""Two fermions against the same formulation in NumPy, and against two scalars, on one thread.

Usage: OPENBLAS_NUM_THREADS=1 python bench/spin.py
"""

from functools import partial

import shared_with_tests  # noqa: F401

# isort: split
import numpy_spin
from speed import batched, loosest_rtols, side_by_side, smallest_harmonic_grid

import secondsheet as ss

POINTS = [
    (0.5, 2, 0.75j),
    (0.5, 2, 0.98j),
    (0.5, 2, 0.05 + 1.05j),
    (0.5, 2, 1.1j),
    (0.15, 2, 0.95j),
]
BATCH = 4


def main():
    print("One eigenvalue: ms at rtol=1e-8; times faster than NumPy at an achieved error of 1e-8;")
    print("and the cost over that of scalars at rtol=1e-8")
    for beta, cutoff, sqrt_t in POINTS:
        exchanges = [ss.Exchange(beta=beta, cutoff=cutoff)]
        line = f"{beta:<5g} {sqrt_t:<12g}"
        for wave in "1S0", "3S1":
            ours = partial(ss.Fermions(exchanges, antiparticle=True).inverse_eigenvalues, wave=wave)
            scalars = ss.Model(exchanges=exchanges).inverse_eigenvalues
            exact = ours(sqrt_t, rtol=1e-12).value
            theirs = partial(numpy_spin.inverse_eigenvalue, sqrt_t + 1e-100, beta, cutoff, wave)
            rtols = [1e-8, *loosest_rtols(ours, sqrt_t, exact, 1e-8, 2)]
            works = [batched(ours, sqrt_t, BATCH, rtol=rtol) for rtol in rtols]
            baseline, scalar, *own = side_by_side(
                [
                    smallest_harmonic_grid(theirs, exact, 1e-8),
                    batched(scalars, sqrt_t, BATCH),
                    *works,
                ],
                4,
            )
            gain = baseline * BATCH / min(own)
            line += f" | {wave} {1e3 * own[0] / BATCH:5.2f} {gain:5.1f} {own[0] / scalar:5.1f}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
