"""The harmonic formulation in NumPy, for l = 0, as a baseline. Its grid is given, not chosen."""

from functools import cache

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs, gmres


@cache
def _rule(order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def grid(sqrt_t, beta, size, reach, lift):
    """Through P₁ with r - P₁ ∝ u² on both sides, then outward with a logarithmic and a tail map.

    The outward part rises by `lift` times |p|, to clear the pole at r = p.
    """
    corner, p = sqrt_t - 1j, abs(np.sqrt(-1 - sqrt_t**2))
    start, power = (corner, 2) if corner.imag > 0 else (0, 1)
    scale, far = min(abs(corner), p) if power == 2 else p, reach * (1 + beta)
    u, w = _rule(2 * size // 3)
    length = np.arcsinh((far / scale) ** (1 / power))
    stretch = np.sinh(length * u)
    slope = scale * power * stretch ** (power - 1) * np.cosh(length * u) * length
    tail, tail_weights = _rule(size // 6)
    s = np.concatenate([scale * stretch**power, far / tail])
    ds = np.concatenate([slope * w, far * tail_weights / tail**2])
    if power == 1:
        return s, ds
    u, w = _rule(size // 6)
    rise = 1j * lift * p / (s + p)
    return (
        np.concatenate([corner * (1 - u * u), start + s * (1 + rise)]),
        np.concatenate([2 * corner * u * w, ds * (1 + rise * p / (s + p))]),
    )


def _is_real(sqrt_t):
    return sqrt_t.real < 1e-50 and sqrt_t.imag < 1


def _kernel(outer, inner, beta, n):
    """2 k_n / (n + 1), as [n][outer][inner]."""
    plus, minus = (outer + inner) ** 2 + beta**2, (outer - inner) ** 2 + beta**2
    leading = 4 / (np.sqrt(plus) + np.sqrt(minus)) ** 2
    step = (outer * inner * leading) ** 2
    terms = np.empty((len(n), *leading.shape), leading.dtype)
    for i, degree in enumerate(n):
        terms[i] = leading * (2 / (degree + 1))
        leading = leading * step
    return terms


def _operator(sqrt_t, beta, size, harmonics, reach, lift):
    r, dr = grid(sqrt_t, beta, size, reach, lift)
    n = 2 * np.arange(harmonics)
    middle = r * r + sqrt_t**2 + 1
    roots = np.sqrt((r - sqrt_t) ** 2 + 1) * np.sqrt((r + sqrt_t) ** 2 + 1)
    w = 2 * r * sqrt_t / (middle + roots)
    # G_nn' is a sum of w^k over even k from |n - n'| to n + n'.
    sums = np.cumsum(w[:, None] ** (2 * np.arange(2 * harmonics)), axis=1)
    sums = np.pad(sums, ((0, 0), (1, 0)))
    index = np.arange(harmonics)
    g = sums[:, index + index[:, None] + 1] - sums[:, abs(index - index[:, None])]
    g *= (r**3 * dr * 4 / (middle + roots) ** 2 / (1 + w * w))[:, None, None]
    g = g.real.copy() if _is_real(sqrt_t) else g
    kernel = _kernel(r[:, None], r, beta, n)

    def weigh(psi):
        return (g @ psi.reshape(harmonics, -1).T[..., None]).transpose(1, 0, 2)

    return r, n, weigh, lambda psi: (kernel @ weigh(psi)).ravel()


def partial_wave(sqrt_t, beta, c, size, harmonics, reach, lift):
    r, n, weigh, apply = _operator(sqrt_t, beta, size, harmonics, reach, lift)
    p = np.sqrt(-1 - sqrt_t**2)
    source = (_kernel(p, r, beta, n) * (np.sqrt(2 / np.pi) * (-1.0) ** (n // 2))[:, None]).ravel()
    source = source.real if _is_real(sqrt_t) else source
    matrix = LinearOperator((source.size,) * 2, lambda x: x - c * apply(x), dtype=source.dtype)
    solution, _ = gmres(matrix, source, rtol=1e-9, restart=40, maxiter=2)
    born = 4 * np.pi**2 * c * np.log(1 + 4 * p * p / beta**2) / (p * p)
    return born + 4 * np.pi**3 * c * c * source @ weigh(solution).ravel()


def inverse_eigenvalues(sqrt_t, beta, count, size, harmonics, reach, lift):
    r, _, _, apply = _operator(sqrt_t, beta, size, harmonics, reach, lift)
    dtype = float if _is_real(sqrt_t) else complex
    matrix = LinearOperator((r.size * harmonics,) * 2, apply, dtype=dtype)
    start = np.ones(r.size * harmonics)
    values = eigs(matrix, count, v0=start, ncv=7 + 3 * count, tol=1e-9, return_eigenvectors=False)
    return 1 / values[np.argsort(-abs(values))]
