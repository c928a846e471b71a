"""One eigenvalue of three bosons in NumPy, as a baseline. Its grid is given."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs


def rule(edges, order):
    """Gauss nodes and weights on the panels between edges, which run along the last axis."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[..., None] / 2
    shape = (*np.shape(edges)[:-1], -1)
    return (edges[..., :-1, None] + half * (1 + nodes)).reshape(shape), (half * weights).reshape(
        shape
    )


def pair_amplitude(s, a):
    root = np.sqrt(s + 0j)
    return 1 / (np.sqrt(4 - s + 0j) / root * np.arcsin(root / 2) - np.pi / (2 * a))


def leading(x, y):
    total = 1 + x + y
    return 2 / (total + np.sqrt(total * total - 4 * x * y))


def kernel(edges, order, harmonics):
    """2/(n + 1) (-1)^n k_n(R, r) dr in u = arsinh r, with a rule for each row's kink."""
    u, _ = rule(edges, order)
    near = np.r_[0, 0.01, 0.04, 0.15, 0.5]
    cuts = np.c_[u[:, None] + np.r_[-near, near[1:]], np.tile(edges, (len(u), 1))]
    v, dv = rule(np.sort(np.clip(cuts, 0, edges[-1])), order)
    panel = np.clip(np.searchsorted(edges, v) - 1, 0, len(edges) - 2)
    local = 2 * (v - edges[panel]) / np.diff(edges)[panel] - 1
    legendre = np.polynomial.legendre
    undo = np.linalg.inv(legendre.legvander(legendre.leggauss(order)[0], order - 1))
    basis = np.zeros((*v.shape, len(edges) - 1, order))
    basis[*np.indices(v.shape), panel] = legendre.legvander(local, order - 1) @ undo
    outer, inner, n = np.sinh(u)[:, None], np.sinh(v), np.arange(harmonics)[:, None, None]
    first = 2 / (1 + outer**2 + inner**2 + np.hypot(1, outer - inner) * np.hypot(1, outer + inner))
    terms = 2 / (n + 1) * first * dv * (-outer * inner * first) ** n
    return (terms.transpose(1, 0, 2) @ basis.reshape(*v.shape, -1)).transpose(1, 0, 2)


def baseline(a, mass, order, harmonics):
    half = mass / 2
    end = np.sqrt(half * half - 1)
    edges = np.arcsinh(np.r_[0, end / 2, end, 2, 5, np.geomspace(20, 1e6, 7)])
    (u, du), matrix = rule(edges, order), kernel(edges, order, harmonics)
    r, n = np.sinh(u), np.arange(harmonics)
    towards = np.pi / 2 * 4.0 ** -np.arange(6)
    theta, d_theta = rule(np.pi / 2 + np.r_[-towards, towards[::-1]], order + harmonics)
    middle, slope = (r * r - half * half)[:, None], 2j * half * r[:, None] * np.cos(theta)
    g = pair_amplitude(-middle - slope, a) / (1 + middle - slope) * d_theta * 2 / np.pi
    sines = np.sin((n[:, None] + 1) * theta)
    propagators = (sines * g[:, None]) @ sines.T * (r**3 * np.cosh(u))[:, None, None]

    k, dk = rule(end * np.r_[0, 3.0 ** np.arange(-3, 1)], order)
    omega = np.hypot(1, k)
    weights = 4 * k * k * dk / omega * pair_amplitude(mass * (mass - 2 * omega) + 1, a)
    rest = 1 - (mass - omega[:, None] - omega) ** 2
    shells = np.log((rest + (k[:, None] + k) ** 2) / (rest + (k[:, None] - k) ** 2))
    shells /= 4 * k[:, None] * k
    time = -1j * (omega - half)
    first = leading((r * r)[:, None], k * k + time * time)
    step, terms = -r[:, None] * first, [0, first]
    for _ in n[1:]:
        terms.append(step * (2 * time * terms[-1] - step * (k * k + time * time) * terms[-2]))
    mixed = (np.array(terms[1:]) / (n + 1)[:, None, None]).reshape(-1, len(k))

    def apply(x):
        chi = (propagators @ x[: -len(k)].reshape(harmonics, -1).T[..., None])[..., 0].T
        on_shell = weights * x[-len(k) :]
        image = (matrix @ chi.real[..., None] + 1j * (matrix @ chi.imag[..., None])).ravel()
        return np.r_[image + mixed @ on_shell, 2 * (chi * du).ravel() @ mixed + shells @ on_shell]

    size = harmonics * len(r) + len(k)
    operator = LinearOperator((size, size), apply, dtype=complex)
    return 1 / eigs(operator, 1, which="LR", v0=np.ones(size), tol=1e-7, ncv=10)[0][0]
