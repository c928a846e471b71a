"""The cost of the Maris-Tandy nucleon from nothing, over that of the ρ's mass at the same rtol.

Usage: python bench/baryons.py

The last line compares the gain from two threads with that of two separate solves side by side,
which is the most that the machine gives.
"""

import resource
import warnings
from concurrent.futures import ThreadPoolExecutor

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


def main():
    warnings.simplefilter("ignore")
    units = {}
    for rtol in 1e-3, 1e-4:
        units[rtol], _ = timed(lambda rtol=rtol: rho(rtol), 5)
        own, mass = timed(lambda rtol=rtol: nucleon(rtol), 3)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(f"N at {rtol:g}: {mass}, {own:.2f} s, {own / units[rtol]:.1f} ρ, {peak:.2f} GB")
    both, _ = timed(lambda: nucleon(1e-4, 2), 3)
    with ThreadPoolExecutor(2) as pool:
        apart, _ = timed(lambda: list(pool.map(nucleon, [1e-4] * 2)), 1)
    for name, make in OTHERS.items():
        other, mass = timed(lambda make=make: make().mass(threads=1), 1)
        print(f"{name} at 1e-3: {mass}, {other / units[1e-3]:.0f} ρ", flush=True)
    print(f"two threads gain {own / both:.2f}, and two separate solves {2 * own / apart:.2f}")


if __name__ == "__main__":
    main()
