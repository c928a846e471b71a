"""The cost of the Maris-Tandy nucleon from nothing, over that of the ρ's mass at the same rtol.

Usage: python bench/baryons.py

The last line compares the gain from two threads with that of two separate solves side by side,
which is the most that the machine gives.
"""

import resource
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median

from mesons import timed

import secondsheet as ss
from secondsheet import qcd

LIGHT, STRANGE, BOTTOM = 0.0037, 0.085, 3.7
OTHERS = {
    "Δ": lambda: baryon([LIGHT] * 3, "3/2+"),
    "Σ": lambda: baryon([LIGHT, LIGHT, STRANGE], "1/2+"),
    "Λ": lambda: baryon([LIGHT, LIGHT, STRANGE], "1/2+", isospin=0),
    "Ω of bottom quarks": lambda: baryon([BOTTOM] * 3, "3/2+"),
    "three different quarks": lambda: baryon([LIGHT, 0.005, STRANGE], "1/2+"),
    "the Gaussian nucleon": lambda: qcd.Baryon(qcd.Quark(qcd.Gaussian(), 0.005), "1/2+"),
    "scalars with β = 0.5 and c = 0.56": lambda: ss.ThreeScalars([ss.Exchange(beta=0.5, c=0.56)]),
}


def baryon(masses, jp, **more):
    quarks = {mass: qcd.Quark(qcd.MarisTandy(), mass) for mass in set(masses)}
    return qcd.Baryon([quarks[mass] for mass in masses], jp, **more)


def rho(rtol):
    quark = qcd.Quark(qcd.MarisTandy(), LIGHT)
    return qcd.Meson(quark, quark, "1--").mass(rtol=rtol, threads=1)


def nucleon(rtol, threads=1):
    return baryon([LIGHT] * 3, "1/2+").mass(rtol=rtol, threads=threads)


def cost(solve, rtol, rounds):
    """The median over the ρ, which is timed just before and after, as a machine's speed drifts."""
    ratios = []
    for _ in range(rounds):
        before, (own, mass), after = (
            timed(partial(rho, rtol), 2)[0],
            timed(solve, 1),
            timed(partial(rho, rtol), 2)[0],
        )
        ratios.append(2 * own / (before + after))
    return f"{mass}, {own:.2f} s, {median(ratios):.1f} ρ"


def gains():
    one, two = (timed(partial(nucleon, 1e-4, threads), 1)[0] for threads in (1, 2))
    with ThreadPoolExecutor(2) as pool:
        apart, _ = timed(lambda: list(pool.map(nucleon, [1e-4] * 2)), 1)
    return one / two, 2 * one / apart


def main():
    warnings.simplefilter("ignore")
    for rtol in 1e-3, 1e-4:
        own = cost(partial(nucleon, rtol), rtol, 5)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(f"N at {rtol:g}: {own}, {peak:.2f} GB")
    for name, make in OTHERS.items():
        own = cost(lambda make=make: make().mass(threads=1), 1e-3, 1)
        print(f"{name} at 1e-3: {own}", flush=True)
    both, apart = map(median, zip(*(gains() for _ in range(7)), strict=True))
    print(f"two threads gain {both:.2f}, and two separate solves {apart:.2f}")


if __name__ == "__main__":
    main()
