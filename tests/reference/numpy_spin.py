"""A fermion and its antifermion in NumPy, as a baseline: a scalar exchange with a form factor.

It has the harmonics, the path and the charge conjugation of the library, on a grid that is given.
"""

from functools import cache

import numpy as np
from numpy_harmonic import grid
from scipy.sparse.linalg import LinearOperator, eigs
from scipy.special import eval_chebyu, eval_gegenbauer

_PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_SPACE = np.array([np.kron(_PAULI[1], sigma) for sigma in _PAULI])
_TIME = np.kron(_PAULI[2], np.eye(2))
_FIVE = _SPACE[0] @ _SPACE[1] @ _SPACE[2] @ _TIME


@cache
def _algebra(wave):
    """The l of each structure, and multiplication by γ₄ and γ·q̂ from the left and the right."""
    cosine, weights = np.polynomial.legendre.leggauss(6)
    c = cosine[:, None, None]
    slash = np.sqrt(1 - c * c) * _SPACE[0] + c * _SPACE[2]
    one, axis = np.eye(4) + 0 * c, _SPACE[2] + 0 * c
    parts = {
        "1S0": [(0, _FIVE @ one), (1, _FIVE @ slash)],
        "3S1": [
            (0, axis),
            (1, c * one),
            (1, axis @ slash - slash @ axis),
            (2, 3 * c * slash - axis),
        ],
    }[wave]
    basis = np.array([left @ part for _, part in parts for left in (np.eye(4), _TIME)])
    basis /= np.sqrt(np.einsum("q,aqij->a", weights, abs(basis) ** 2))[:, None, None, None]
    products = _TIME @ basis, slash @ basis, basis @ _TIME, basis @ slash
    matrices = [np.einsum("q,aqij,bqij->ab", weights, basis.conj(), p).real for p in products]
    return np.repeat([l for l, _ in parts], 2), matrices


def _numerator(wave, sqrt_t, z):
    """The coefficients of r⁰, r¹ and r² in S(k₊) ⊗ S(k₋), as [power][z][row][column]."""
    _, (time_left, space_left, time_right, space_right) = _algebra(wave)
    z = np.reshape(z, (-1, 1, 1))
    one = np.eye(len(time_left)) + 0 * z
    left = one - 1j * sqrt_t * time_left, -1j * (z * time_left + np.sqrt(1 - z * z) * space_left)
    right = (
        one + 1j * sqrt_t * time_right,
        -1j * (z * time_right + np.sqrt(1 - z * z) * space_right),
    )
    return np.array(
        [left[0] @ right[0], left[0] @ right[1] + left[1] @ right[0], left[1] @ right[1]]
    )


@cache
def _harmonics(wave, harmonics):
    """The degrees as [structure][harmonic], the nodes in z, and the harmonics there."""
    orbitals = _algebra(wave)[0]
    # Reversing z gives entry (a, b) the product of two signs, which is passed on from the first.
    there, back = _numerator(wave, 0.7, [0.3, -0.3]).sum(axis=0)
    products = np.where(abs(there) > 1e-9, np.sign((there * back.conj()).real), 0)
    signs = np.linalg.matrix_power(products, len(products))[0]
    assert signs.all()
    degrees = (orbitals + (signs < 0))[:, None] + 2 * np.arange(harmonics)
    angles = np.pi * np.arange(1, size := 2 * degrees.max() + 5) / size
    z, l = np.cos(angles), orbitals[:, None, None]
    values = np.sin(angles) ** (l + 1) * eval_gegenbauer(degrees[..., None] - l, l + 1, z)
    return degrees, z, values / np.linalg.norm(values, axis=-1, keepdims=True)


def _kernel(r, beta, cutoff, top):
    """2 k_n/(n + 1) for n up to `top`."""
    terms = np.zeros((top + 1, r.size, r.size), r.dtype)
    for mass in beta, cutoff:
        plus, minus = (np.sqrt((r[:, None] + sign * r) ** 2 + mass**2) for sign in (1, -1))
        leading = 4 / (plus + minus) ** 2
        step, twofold = r[:, None] * r * leading, (cutoff**2 - beta**2) / (plus * minus)
        for n in range(top + 1):
            terms[n] += leading * (2 / (n + 1) if mass == beta else -2 / (n + 1) - 2 * twofold)
            leading = leading * step
    return terms


def inverse_eigenvalue(sqrt_t, beta, cutoff, wave, size, harmonics, reach, lift):
    r, dr = grid(sqrt_t, beta, size, reach, lift)
    degrees, z, values = _harmonics(wave, harmonics)
    middle = r * r + sqrt_t**2 + 1
    roots = np.sqrt((r - sqrt_t) ** 2 + 1) * np.sqrt((r + sqrt_t) ** 2 + 1)
    w, k = 2 * r * sqrt_t / (middle + roots), np.arange(0, 2 * degrees.max() + 3, 2)
    # D₁D₂ as the sum over k that continues along the path, at each r and z.
    denominators = w[:, None] ** k @ eval_chebyu(k[:, None], z)
    denominators *= (r**3 * dr * 4 / (middle + roots) ** 2 / (1 + w * w))[:, None]
    table = np.einsum("anz,pzab,bmz->pzanbm", values, _numerator(wave, sqrt_t, z), values)
    weights = np.hstack([r[:, None] ** power * denominators for power in range(3)])
    g = (weights @ table.reshape(3 * z.size, -1)).reshape(r.size, degrees.size, -1)
    kernel = _kernel(r, beta, cutoff, degrees.max())[degrees.ravel()]
    if np.isrealobj(r) and sqrt_t.real < 1e-50:
        # An i for each odd degree makes it real.
        phase = 1j ** degrees.ravel()
        g = (g * phase / phase[:, None]).real.copy()

    def apply(psi):
        return (kernel @ (g @ psi.reshape(-1, r.size).T[..., None]).transpose(1, 0, 2)).ravel()

    matrix = LinearOperator((r.size * degrees.size,) * 2, apply, dtype=g.dtype)
    start = np.ones(matrix.shape[0])
    return 1 / eigs(matrix, 1, which="LR", v0=start, ncv=12, tol=1e-9, return_eigenvectors=False)
