"""How NumPy's functions carry an error: the moduli of their derivatives, by argument."""

from collections.abc import Callable
from typing import Any

import numpy as np

_Slopes = Callable[..., tuple[Any, ...]]
_DEGREE = 180 / np.pi

SLOPES: dict[np.ufunc, _Slopes] = {
    **dict.fromkeys((np.negative, np.positive, np.conjugate, np.absolute, np.fabs), lambda x: (1,)),
    **dict.fromkeys((np.add, np.subtract, np.hypot, np.maximum, np.minimum), lambda x, y: (1, 1)),
    **dict.fromkeys((np.degrees, np.rad2deg), lambda x: (_DEGREE,)),
    **dict.fromkeys((np.radians, np.deg2rad), lambda x: (1 / _DEGREE,)),
    **dict.fromkeys((np.arcsin, np.arccos, np.arccosh), lambda x: (np.abs(1 - x * x) ** -0.5,)),
    **dict.fromkeys((np.exp, np.expm1), lambda x: (np.exp(x),)),
    np.multiply: lambda x, y: (y, x),
    np.divide: lambda x, y: (1 / y, x / y**2),
    np.remainder: lambda x, y: (1, x // y),
    np.power: lambda x, y: (y * (x + 0j) ** (y - 1), (x + 0j) ** y * np.log(x + 0j)),
    np.arctan2: lambda x, y: (y / (x * x + y * y), x / (x * x + y * y)),
    np.square: lambda x: (2 * x,),
    np.reciprocal: lambda x: (1 / x**2,),
    np.sqrt: lambda x: (0.5 / np.sqrt(np.abs(x)),),
    np.cbrt: lambda x: (np.abs(x) ** (-2 / 3) / 3,),
    np.log: lambda x: (1 / x,),
    np.log2: lambda x: (1 / (x * np.log(2)),),
    np.log10: lambda x: (1 / (x * np.log(10)),),
    np.log1p: lambda x: (1 / (1 + x),),
    np.sin: lambda x: (np.cos(x),),
    np.cos: lambda x: (np.sin(x),),
    np.tan: lambda x: (np.cos(x) ** -2.0,),
    np.sinh: lambda x: (np.cosh(x),),
    np.cosh: lambda x: (np.sinh(x),),
    np.tanh: lambda x: (np.cosh(x) ** -2.0,),
    np.arctan: lambda x: (1 / (1 + x * x),),
    np.arcsinh: lambda x: (np.abs(1 + x * x) ** -0.5,),
    np.arctanh: lambda x: (1 / (1 - x * x),),
}


def carried_error(function: np.ufunc, values: list[Any], errors: list[Any]) -> Any:
    """The errors add linearly. Where a derivative vanishes, the change over the error counts."""
    total = np.zeros(())
    with np.errstate(all="ignore"):
        floats = [value * 1.0 for value in values]
        for i, error in enumerate(errors):
            slope = np.abs(SLOPES[function](*floats)[i])
            for side in error, -error:
                moved = [own + side * (j == i) for j, own in enumerate(floats)]
                slope = np.fmax(slope, np.abs(SLOPES[function](*moved)[i]))
            total = total + np.where(error == 0, 0, slope * error)
    return total


REARRANGING = {
    np.broadcast_to,
    np.concatenate,
    np.diagonal,
    np.expand_dims,
    np.flip,
    np.hstack,
    np.moveaxis,
    np.ravel,
    np.reshape,
    np.squeeze,
    np.stack,
    np.swapaxes,
    np.take,
    np.transpose,
    np.vstack,
}
"""These only move the entries of their first argument."""
