"""A bound state and 100 values of its form factor, against the same formulation in NumPy.

Usage: OPENBLAS_NUM_THREADS=1 python bench/structure.py

The baseline has mapped Gauss nodes, which are raised until it is within 1e-6. It gives no error.
"""

import time

import numpy as np
from scipy.interpolate import BarycentricInterpolator
from scipy.sparse.linalg import LinearOperator, eigs

import secondsheet as ss

Q2 = np.linspace(0, 20, 100)


def gauss(size):
    nodes, weights = np.polynomial.legendre.leggauss(size)
    return (nodes + 1) / 2, weights / 2


def half_line(size, scale):
    """Nodes a = scale (ξ/(1 - ξ))², their weights, and interpolation between them."""
    xi, weights = gauss(size)
    basis = BarycentricInterpolator(xi, np.eye(size))
    a = scale * (xi / (1 - xi)) ** 2
    return a, 2 * a * weights / (xi * (1 - xi)), lambda b: basis(1 / (1 + np.sqrt(scale / b)))


def running(size):
    """The integrals from 0 to each Gauss node."""
    xi, weights = gauss(size)
    basis = BarycentricInterpolator(xi, np.eye(size))
    return xi[:, None] * np.einsum("q,iqj->ij", weights, basis(xi[:, None] * xi))


def unit_interval(size):
    xi, weights = gauss(size)
    return np.sin(np.pi * xi / 2) ** 2, weights * np.pi / 2 * np.sin(np.pi * xi)


def baseline(beta, mass, size, points):
    def s(x):
        return 1 - x * (1 - x) * mass**2

    (x, dx), (a, da, at) = unit_interval(size), half_line(size, 1 / s(0.5))
    delta, d_delta, _ = half_line(2 * size, 1 / s(0.5))
    shifted = a[:, None] + delta
    spread = (d_delta / shifted * np.exp(-(beta**2) * a[:, None] * shifted / delta))[..., None]
    kernel = np.tensordot(np.exp(-s(x)[:, None] * delta), spread * at(shifted), (1, 1))
    cumulative = running(size) / gauss(size)[1]
    kernel = cumulative * da @ kernel
    there, back, left = at(a / x[:, None]), at(a * x[:, None]), cumulative * dx

    def apply(h):
        moved = (there @ (kernel @ h.reshape(size, size, 1)))[..., 0]
        first = (back @ ((dx - left) @ moved)[..., None])[..., 0]
        return (first + first[::-1]).ravel()

    start = np.outer(x * (1 - x), a / (1 + a)).ravel()
    h = eigs(LinearOperator((size**2,) * 2, apply, dtype=float), 1, v0=start, tol=1e-9)[1]
    (u, du), (total, d_total, _) = unit_interval(points), half_line(points, 1 / s(0.5))
    on_x = BarycentricInterpolator(gauss(size)[0], h.real.reshape(size, size))(gauss(points)[0])
    one = at(u[:, None] * total) @ on_x.T * du
    pair = (u * (1 - u) * du)[:, None, None, None] * d_total[:, None, None]
    pair = pair * one[..., None] * one[::-1, :, None, :]
    share, total = u[:, None, None, None], total[:, None, None]
    y = share * u[:, None] + (1 - share) * u
    w = total * share * (1 - share) * (1 - u[:, None]) * (1 - u)
    pair = pair * np.exp(-total * s(y))
    plain, by_q = pair * (3 * y - 1 + total * y * (1 - ((1 - y) * mass) ** 2)), pair * y * w
    falls = (np.exp(-q * w) for q in Q2)
    f = np.array([np.vdot(plain, e) - q * np.vdot(by_q, e) for q, e in zip(Q2, falls, strict=True)])
    return f / f[0]


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def ours(beta, mass, rtol):
    return ss.Model(beta=beta).bound_state(mass=mass).form_factor(Q2, rtol=rtol)


def main():
    times = {}
    for beta, mass in (0.5, 1.0), (0.15, 1.9):
        exact = ours(beta, mass, 1e-8).value
        _, times[beta] = timed(ours, beta, mass, 1e-6)
        for points in 24, 32, 40, 48, 56:
            found, seconds = timed(baseline, beta, mass, 64, points)
            if (miss := np.abs(found / exact - 1).max()) < 1e-6:
                break
        print(
            f"beta {beta}, M {mass}: {times[beta]:.2f} s; NumPy takes {seconds / times[beta]:.0f} "
            f"times as long, for an error of {miss:.0e}"
        )
    found, seconds = timed(ours, 0.5, 1.999, 1e-6)
    print(
        f"A binding of 0.001 m costs {seconds / times[0.5]:.1f} times as much as M = 1; "
        f"converged: {found.converged.all()}"
    )


if __name__ == "__main__":
    main()
