"""Two quarks in the colour antitriplet."""

from .mesons import Meson


class Diquark(Meson):
    """Two quarks in the colour antitriplet, with the arguments and methods of a `Meson`.

    Its equation is that of the meson of opposite parity, with half the colour factor. Its amplitude
    is the `components` times the matrix C, with the meson's norm. `antiquark` is its second quark,
    and `charges` are those of the two quarks. It has no decays.

    For equal quarks, "0+" and "1+" hold the states of both symmetries in flavour. A third sign is
    the C of the meson: "0++" keeps only the antisymmetric states, and "1+-" the symmetric ones.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> quark = qcd.Quark(qcd.Gaussian(width=0.5, strength=16), mass=0.005)
    >>> print(f"{qcd.Diquark(quark, quark, '0+').mass(rtol=1e-5):.4f}")
    0.7263
    """

    __module__ = "secondsheet.qcd"
    _NAME = "diquark"
    _COLOUR = 0.5
    _PARITY = -1
