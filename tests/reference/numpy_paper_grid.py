"""The paper's plain (x, z, y) grid in NumPy, for f₀, as a baseline."""

import numpy as np

from secondsheet import geometry


def _half(nodes, weights):
    return nodes[nodes > 0], 2 * weights[nodes > 0]


def path(sqrt_t, beta):
    place = geometry.classify(sqrt_t, beta)
    on_ray = place.region != "I" and place.in_ia
    return (geometry.ray_path if on_ray else geometry.paper_path)(sqrt_t, beta)


def partial_wave(sqrt_t, beta, c, order, z_nodes, y_nodes):
    """With `order` nodes on each segment of the paper's path, and the symmetry in z and y used."""
    r, dr = path(sqrt_t, beta).quadrature(order, scale=beta + 1)
    angles = np.pi * np.arange(1, 2 * z_nodes + 1) / (2 * z_nodes + 1)
    z, dz = _half(np.cos(angles), np.pi / (2 * z_nodes + 1) * np.sin(angles) ** 2)
    y, dy = _half(*np.polynomial.legendre.leggauss(2 * y_nodes))
    weights = np.einsum("i,j,k->ijk", r**3 * dr, dz, dy).ravel()
    r, z, y = (axis.ravel() for axis in np.meshgrid(r, z, y, indexing="ij"))
    weights = (
        weights / ((r * r + sqrt_t**2 + 1) ** 2 - (2 * r * sqrt_t * z) ** 2) / (2 * np.pi) ** 3
    )

    def kernel(outer, outer_z, outer_y):
        """Averaged over ψ in closed form, and over the signs of z and y."""
        middle = outer**2 + r * r + beta**2
        product = 2 * outer * r / middle
        sines = product * np.sqrt((1 - z * z) * (1 - outer_z**2))
        b = sines * np.sqrt((1 - y * y) * (1 - outer_y**2))
        total = 0
        for along in (
            product * z * outer_z + sines * y * outer_y,
            product * z * outer_z - sines * y * outer_y,
        ):
            for a in (1 - along, 1 + along):
                total = total + 1 / (a * np.sqrt(1 - (b / a) ** 2))
        return 4 * np.pi**2 * c * total / middle

    p = np.sqrt(-1 - sqrt_t**2)
    matrix = np.eye(r.size) - kernel(r[:, None], z[:, None], y[:, None]) * weights
    solution = np.linalg.solve(matrix, kernel(p, 0.0, 1.0))
    final = dy / 2 @ kernel(p, 0.0, y[: len(dy), None])
    return 4 * np.pi**2 * c * np.log(1 + 4 * p * p / beta**2) / (p * p) + final @ (
        weights * solution
    )
