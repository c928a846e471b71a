"""The dressed vertex of a quark and a photon."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import ComplexArray, RealArray, broadcast_shape, check_size, real_array
from ..._base.estimate import Estimate
from ..._equation.evaluate import checked, combined
from ..._equation.options import Settings
from .sized import at_virtualities

MAX_POINTS = 20_000
MAX_K_SQUARED = 1e6
_FUNCTIONS = 11
_PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_GAMMA = np.array([*(np.kron(_PAULI[1], own) for own in _PAULI), np.kron(_PAULI[2], np.eye(2))])
_GAMMA.setflags(write=False)


def _basis(k: RealArray, q: ComplexArray) -> ComplexArray:
    """The structures of all the functions, as [..., function, μ, row, column]."""

    def times(vector: Any, matrix: Any) -> Any:
        return vector[..., np.newaxis, np.newaxis] * matrix

    def bracket(a: Any, b: Any) -> Any:
        return (a @ b - b @ a) / 2

    def dot(a: Any, b: Any) -> Any:
        return np.sum(a * b, axis=-1)[..., np.newaxis, np.newaxis, np.newaxis]

    def transverse(b: Any, vector: Any) -> Any:
        """t^μν of Q and b, on a matrix with the index ν."""
        return dot(q, b) * vector - times(b, times(q, vector).sum(axis=-3, keepdims=True))

    k_slash, q_slash = (times(own, _GAMMA).sum(axis=-3, keepdims=True) for own in (k, q))
    turned, along = 1j * bracket(_GAMMA, k_slash), times(k, np.eye(4))
    triple = bracket(_GAMMA, k_slash) @ q_slash + q_slash @ bracket(_GAMMA, k_slash)
    structures = (
        *(_GAMMA, 2 * along @ k_slash, -2j * along),
        *(transverse(q, _GAMMA), dot(k, q) * transverse(q, turned)),
        *(1j * bracket(_GAMMA, q_slash), triple / 2),
        *(1j * transverse(q, along), transverse(q, along @ k_slash)),
        *(dot(k, q) * transverse(k, _GAMMA), transverse(k, turned)),
    )
    return np.stack(np.broadcast_arrays(*structures), axis=-4)


class PhotonVertex:
    """The renormalised Γ^μ(k, Q) between quarks of the momenta k ± Q/2, from `Quark.photon_vertex`.

    It is the sum of the part of Ball and Chiu, γ^μ Σ_A + 2k^μ (k̸ Δ_A - iΔ_B), and of eight
    transverse structures f_j τ_j^μ. All eleven functions are real, regular and even in k·Q. The
    tolerance is relative to the largest of their terms. The axes of `q2` come first in a result.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> vertex = qcd.Quark(qcd.Gaussian(), mass=0.005).photon_vertex(0.5, rtol=1e-4)
    >>> vertex([0.3, 0.1, 0.2, 0.35]).shape
    (4, 4, 4)
    """

    __module__ = "secondsheet.qcd"

    gamma: ClassVar[ComplexArray] = _GAMMA
    """The Hermitian γ₁ to γ₄ that its matrices are made of."""
    q2: RealArray
    """The photon's Q², in GeV²."""

    def __init__(self, quark: Any, q2: RealArray, settings: Settings) -> None:
        self._quark, self.q2, self._settings = quark, q2, settings

    def __repr__(self) -> str:
        return f"{self._quark!r}.photon_vertex({self.q2.tolist()!r})"

    def _functions(self, k_squared: ArrayLike, z: ArrayLike) -> Estimate:
        squares = real_array("k_squared", k_squared, 0, MAX_K_SQUARED)
        cosines = real_array("z", z, -1, 1)
        shape = broadcast_shape(k_squared=squares, z=cosines)
        check_size("k_squared with z and q2", math.prod(shape) * self.q2.size, MAX_POINTS)
        places = np.stack(np.broadcast_arrays(np.sqrt(squares), cosines), axis=-1).reshape(-1, 2)
        core = _core.currents.PhotonVertex(self._quark._core, places.tolist())
        order = np.arange(len(places) * _FUNCTIONS).reshape(*shape, _FUNCTIONS)
        found: Estimate = at_virtualities(core, order.size, self._settings, q2=self.q2)[..., order]
        return found

    def ball_chiu(self, k_squared: ArrayLike, z: ArrayLike = 0) -> Estimate:
        """Σ_A, Δ_A and Δ_B, as the vertex's own equation gives them.

        By the Ward-Takahashi identity they are the mean of A at k ± Q/2, and the difference
        quotients of A and B in the squared momentum.

        Parameters
        ----------
        k_squared
            The squared relative momentum, in GeV².
        z
            The cosine between it and Q.

        Returns
        -------
        An `Estimate`, with a last axis of length 3.

        Examples
        --------
        >>> vertex = qcd.Quark(qcd.Gaussian(), mass=0.005).photon_vertex(0, rtol=1e-4)
        >>> print(f"{vertex.ball_chiu(0)[0]:.3f}")
        1.298
        """
        return checked(self._functions(k_squared, z)[..., :3], self._settings.rtol)

    def transverse(self, k_squared: ArrayLike, z: ArrayLike = 0) -> Estimate:
        """f₁ to f₈, in powers of GeV. They hold the poles of the vector mesons.

        Parameters
        ----------
        k_squared
            The squared relative momentum, in GeV².
        z
            The cosine between it and Q.

        Returns
        -------
        An `Estimate`, with a last axis of length 8.

        Examples
        --------
        >>> vertex = qcd.Quark(qcd.Gaussian(), mass=0.005).photon_vertex(-0.3, rtol=1e-4)
        >>> vertex.transverse([0.1, 1.0]).shape
        (2, 8)
        """
        return checked(self._functions(k_squared, z)[..., 3:], self._settings.rtol)

    def __call__(self, k: ArrayLike) -> Estimate:
        """The whole vertex as matrices, in the frame where Q is (0, 0, 0, √Q²).

        Parameters
        ----------
        k
            The relative momentum in GeV, with its four Euclidean components along a last axis.

        Returns
        -------
        An `Estimate`, whose last axes are μ, the row and the column.

        Examples
        --------
        >>> vertex = qcd.Quark(qcd.Gaussian(), mass=0.005).photon_vertex(1.0, rtol=1e-4)
        >>> first = vertex([0.3, 0.1, 0.2, 0.35]).value[0]
        >>> print(f"{np.trace(first @ vertex.gamma[0]).real / 4:.3f}")
        0.944
        """
        momenta = real_array("k", k, -math.sqrt(MAX_K_SQUARED) / 2, math.sqrt(MAX_K_SQUARED) / 2)
        if momenta.shape[-1:] != (4,):
            raise ValueError(f"k must have a last axis of 4 components, not shape {momenta.shape}")
        size = np.linalg.norm(momenta, axis=-1)
        found = self._functions(size**2, np.clip(momenta[..., 3] / np.where(size, size, 1), -1, 1))
        checked(found, self._settings.rtol)
        root = np.sqrt(self.q2 + 0j).reshape(self.q2.shape + (1,) * momenta.ndim)
        basis, spread = _basis(momenta, root * np.eye(4)[3]), (..., *[np.newaxis] * 3)
        return combined(
            found,
            np.sum(found.value[spread] * basis, axis=-4),
            np.sum(found.error[spread] * np.abs(basis), axis=-4),
        )
