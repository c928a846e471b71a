"""Form factors, radii and decays of a pseudoscalar or a vector meson, in GeV.

Without flags, the radius and the form factor of the pion in the Maris-Tandy model.
"""

import argparse
from collections.abc import Callable, Iterator
from typing import Any

from .._base.estimate import Estimate, parts
from .._base.progress import progress
from .._base.tables import Row
from .._systems.qcd.currents import PI_PLUS, PI_ZERO
from .._systems.qcd.mesons import Meson
from .._systems.qcd.quarks import Quark
from .interaction import add_quarks, add_tolerance, mesons_of, tolerance_of
from .options import add_json, real_value

_Rows = Iterator[tuple[str, Row, Estimate]]


def _along(name: str, axis: str, places: list[Any], found: Estimate) -> _Rows:
    return ((name, {axis: place}, found[k]) for k, place in enumerate(places))


def _radius(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    radius = meson.radius_squared(given.charges, **options)
    yield "radius squared [fm²]", {}, meson.in_fm(radius, 2)


def _form_factor(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    if meson.jpc[0] == "0":
        yield from _along(
            "F", "q2", given.q2, meson.form_factor(given.q2, given.charges, **options)
        )
        return
    found = meson.multipole_form_factors(given.q2, given.charges, **options)
    for k, name in enumerate(("G_E", "G_M", "G_Q")):
        yield from _along(name, "q2", given.q2, found[:, k])


def _two_photons(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    options = options | {"charge_squared": given.charge_squared}
    yield "two-photon width [GeV]", {}, meson.two_photon_width(**options)
    found = meson.transition_form_factor(given.q2, given.other_q2, **options)
    yield from _along("transition F [1/GeV]", "q2", given.q2, found)


def _decay(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    own = meson.quark, meson.antiquark
    created = min(own, key=lambda quark: quark._core.reach())
    if given.created is not None:
        created = Quark(created.interaction, given.created)
    pair = [
        Meson(quark, created, "0-", interaction=meson.interaction)
        if quark != created
        else Meson(quark, quark, "0-+")
        for quark in own
    ]
    yield "decay coupling", {}, meson.decay_coupling(*pair, **options)
    yield "decay width [GeV]", {}, meson.decay_width(*pair, **options)


def _radiative(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    other = meson.replace(jpc="0-+" if meson.jpc[2:] else "0-")
    yield "radiative width [GeV]", {}, meson.radiative_width(other, given.charges, **options)
    found = meson.radiative_form_factor(other, given.q2, given.charges, **options)
    yield from _along("radiative G [1/GeV]", "q2", given.q2, found)


def _moments(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    yield from _along("moment", "power", given.powers, meson.moments(given.powers, **options))


def _polarisation(meson: Meson, given: argparse.Namespace, options: Any) -> _Rows:
    if not isinstance(meson.quark, Quark) or meson.quark != meson.antiquark:
        raise ValueError("--show polarisation needs one quark that solves its equation")
    options = {name: own for name, own in options.items() if name != "state"}
    yield from _along("polarisation", "q2", given.q2, meson.quark.polarisation(given.q2, **options))


_QUANTITIES: dict[str, Callable[[Meson, argparse.Namespace, Any], _Rows]] = {
    "radius": _radius,
    "form-factor": _form_factor,
    "two-photons": _two_photons,
    "decay": _decay,
    "radiative": _radiative,
    "moments": _moments,
    "polarisation": _polarisation,
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_quarks(parser)
    add("--jpc", nargs=1, help="0-+ or 1--, or 0- or 1- for unequal quarks (the pseudoscalar)")
    add("--state", type=int, default=0, help="the number of the state (0)")
    add(
        "--show",
        nargs="+",
        choices=_QUANTITIES,
        default=["radius", "form-factor"],
        help="(radius form-factor)",
    )
    add("--q2", type=real_value, nargs="+", default=[0.1, 0.5, 1.0], help="values of Q², in GeV²")
    add("--other-q2", type=real_value, default=0.0, help="that of the second of two photons (0)")
    add("--charges", type=real_value, nargs=2, default=PI_PLUS, help="of quark and antiquark (π⁺)")
    add("--charge-squared", type=real_value, default=PI_ZERO, help="for two photons (the π⁰'s)")
    add(
        "--created",
        type=real_value,
        help="the mass of the quark that a decay creates (the lighter)",
    )
    add("--powers", type=int, nargs="+", default=[2, 4], help="of the moments (2 4)")
    add_tolerance(parser, 1e-4)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    meson = mesons_of(arguments)[0]
    options = tolerance_of(arguments)
    found = [
        row
        for name in progress(list(dict.fromkeys(arguments.show)), "solving")
        for row in _QUANTITIES[name](meson, arguments, {**options, "state": arguments.state})
    ]
    axes = dict.fromkeys(name for _, place, _ in found for name in place)
    rows = [{"quantity": name, **axes, **place, "value": value} for name, place, value in found]
    if arguments.json:
        arguments.report.json([row | parts(row["value"]) for row in rows])
    else:
        arguments.report.records(rows, False)
