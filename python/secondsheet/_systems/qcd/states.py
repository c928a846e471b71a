"""The states of a meson, from the search of the complex plane and from the fits past it."""

import contextlib
import math
from dataclasses import replace
from typing import Any

from ..._base.arguments import one_of
from ..._base.errors import InaccessibleError, warn_accuracy
from ..._base.estimate import Estimate
from ..._equation.evaluate import judged
from ..._equation.options import Settings
from ..._poles.determinant import Determinant, Unresolved
from ..._poles.results import Exclusion, Kind, Pole, Poles, Rectangle
from ..._poles.search import by_sheet_and_mass
from ..._poles.zeros import polish
from .continued_states import State, is_sought
from .equation import MAX_STATES
from .past_threshold import PastThreshold
from .thresholds import Thresholds
from .wave import QuarkWave


def numbered_state(poles: Poles, state: int) -> Pole:
    """The state of this number by Re M, if its mass is real."""
    listed = sorted(poles, key=lambda pole: (pole.sqrt_t.imag, -pole.sqrt_t.real))
    top = listed[state].sqrt_t.imag if state < len(listed) else poles.window[1][1]
    for part in poles.excluded:
        if part.sqrt_t and part.sqrt_t[1][0] < top:
            raise InaccessibleError(f"the states cannot be numbered, as the search left out {part}")
    if state >= len(listed):
        raise InaccessibleError(
            f"the search found {len(listed)} states below M = {2 * top:.4g} GeV, where the "
            "integral meets the quark's poles; use complex_mass()"
        )
    pole = listed[state]
    if pole.kind == "tachyon":
        raise InaccessibleError(f"it is a tachyon, at sqrt_t = {pole.sqrt_t.real:.5g}; see poles()")
    if pole.kind != "bound":
        raise InaccessibleError(
            f"it is one of a complex pair, M = {pole.mass.real:.5f} ± {-pole.mass.imag:.5f}i GeV, "
            "which complex_mass() gives with its error"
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


def polished(
    wave: QuarkWave, thresholds: Thresholds, states: list[State], settings: Settings
) -> Estimate | None:
    """The mass of the last of the states that the fits have found, if a path reaches it."""
    *earlier, state = states
    sqrt_t, doubt = 0.5j * state.mass, min(3 * state.error, 0.25 * thresholds.scale) + 1e-3
    if sqrt_t.imag > wave.reach or (state.sheet == 2 and not wave.two_sheets):
        return None
    with contextlib.suppress(InaccessibleError, Unresolved):
        determinant = Determinant(wave, settings)
        plane = determinant.plane
        kappa = plane.kappa(sqrt_t, state.sheet)
        reach = doubt * abs(sqrt_t) / max(abs(kappa), 0.02)
        if zero := polish(determinant, kappa, reach, settings.rtol):
            found = plane.sqrt_t(zero.kappa)
            error = plane.error_of_t(zero.kappa, zero.error) / abs(found)
            mass = 2 * complex(abs(found.imag), -abs(found.real) * (2 * abs(found.real) > error))
            is_own = state.is_known or (
                is_sought(thresholds, mass, 2 if zero.kappa.real < 0 else 1)
                and all(
                    mass.real > own.mass.real and abs(mass - own.mass) > 3 * own.error + 1e-3
                    for own in earlier
                    if own.is_known
                )
            )
            if is_own and abs(mass - state.mass) < doubt:
                return judged(mass, error, settings.rtol, Estimate(mass, error))
    return None


def _as_pole(state: State, jpc: str, rtol: float) -> Pole:
    kinds: dict[tuple[int, bool], Kind] = {(1, True): "bound", (1, False): "complex"}
    kinds |= {(2, True): "virtual", (2, False): "resonance"}
    return Pole(
        0.5j * state.mass + 0.0,
        state.error / 2,
        state.sheet,
        int(jpc[0]),
        kinds[state.sheet, not state.mass.imag],
        complex(math.nan, math.nan),
        math.nan,
        state.error <= rtol * abs(state.mass),
        QuarkWave.no_residue,
        wave=jpc,
        continued=True,
    )


def with_continued(
    below: Poles | None,
    past: PastThreshold,
    jpc: str,
    window: Rectangle | None,
    sheet: Any,
    reach: float,
    settings: Settings,
) -> Poles:
    """The poles `below`, if any were sought, with those of the fits past Im √t = `reach`."""
    sheets, own = (1, 2) if sheet is None else (one_of("sheet", sheet, (1, 2)),), past.thresholds
    if sheets == (2,) and not own.has_cut:
        raise ValueError("these quarks have no second sheet within reach; use sheet=1")
    states = past.states(MAX_STATES, settings)
    ends = [state.mass.real for state in states if not state.is_known]
    top = min([own.furthest, *(end for end in ends if end > own.lowest + 1e-9)]) / 2
    (left, right), (low, high) = window or ((0, math.inf), (0, math.inf))
    more = [
        pole
        for pole in (_as_pole(one, jpc, settings.rtol) for one in states if one.is_known)
        if pole.sheet in sheets
        and (pole.sheet == 2 or pole.sqrt_t.imag > reach - 0.05 * own.scale)
        and left - pole.error <= pole.sqrt_t.real <= right + pole.error
        and low - pole.error <= pole.sqrt_t.imag <= high + pole.error
        and not any(
            abs(pole.sqrt_t - other.sqrt_t) < 1e-4 + 3 * pole.error and pole.sheet == other.sheet
            for other in below or ()
        )
    ]
    if not all(pole.converged for pole in more):
        warn_accuracy("a continued pole missed rtol; its .error says by how much")
    side = below.window[0] if below is not None else (0.0, own.scale / 4)
    whole = window or (side, (0.0, top))
    rest = Exclusion(
        sheets[-1],
        ((0.0, 0.0), (0.0, 0.0)),
        "past the quarks' poles no path counts the states; the continued ones are all that the "
        f"fits can tell near the axis, up to at most Im sqrt_t = {top:.4g}",
        (whole[0], (max(reach, whole[1][0]), max(whole[1][1], reach))),
    )
    base = Poles((), whole, 0, True, (), 0.0, _named=True) if below is None else below
    return replace(
        base,
        _found=tuple(sorted([*base, *more], key=by_sheet_and_mass)),
        window=whole,
        expected=base.expected + len(more),
        excluded=(*base.excluded, rest),
    )
