"""The states of a meson, from the search of the complex plane below its threshold."""

from dataclasses import replace

from ..._base.errors import InaccessibleError
from ..._poles.results import Pole, Poles
from ..._poles.search import by_sheet_and_mass


def numbered_state(poles: Poles, state: int, continued: bool) -> Pole:
    """The state of this number by Re M, if its mass is real.

    The equation may be `continued` past the threshold.
    """
    listed = sorted(poles, key=lambda pole: (pole.sqrt_t.imag, -pole.sqrt_t.real))
    top = listed[state].sqrt_t.imag if state < len(listed) else poles.window[1][1]
    for part in poles.excluded:
        if part.sqrt_t and part.sqrt_t[1][0] < top:
            raise InaccessibleError(f"the states cannot be numbered, as the search left out {part}")
    if state >= len(listed):
        raise InaccessibleError(
            f"the search found {len(listed)} states below M = {2 * top:.4g} GeV, where the "
            "integral meets the quark's poles; "
            + ("look past that with poles()" if continued else "use extrapolated_mass()")
        )
    pole = listed[state]
    if pole.kind == "tachyon":
        raise InaccessibleError(f"it is a tachyon, at sqrt_t = {pole.sqrt_t.real:.5g}; see poles()")
    if pole.kind != "bound":
        raise InaccessibleError(
            f"it is one of a complex pair, M = {pole.mass.real:.5f} ± {-pole.mass.imag:.5f}i GeV, "
            "which poles() gives with its error"
        )
    return pole


def joined(near: Poles, below: Poles) -> Poles:
    """Those `near` the axis, with those `below` the threshold that lie outside its window."""
    side = near.window[0][1]
    more = [
        pole for pole in below if pole.kind == "complex" and pole.sqrt_t.real > side + pole.error
    ]
    return replace(
        near,
        _found=tuple(sorted([*near, *more], key=by_sheet_and_mass)),
        expected=near.expected + len(more) + below.expected - len(below),
        complete=near.complete and below.complete,
        excluded=near.excluded + below.excluded,
    )
