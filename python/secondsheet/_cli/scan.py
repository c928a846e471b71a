"""Scan an observable over a grid of parameters, saving as it goes.

Each axis takes numbers, and ranges START:STOP:COUNT. After an interruption, the same command
resumes.
"""

import argparse
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.extras import require
from .._equation.system import System
from .._scan import scan
from .._scan.files import table
from .._scan.plan import OBSERVABLES, check_grid
from .._systems.files import load_model
from .._systems.kernels import Gaussian
from .._systems.scalars import Model
from .model_options import add_solver, options_from
from .options import Range, add_json, axis_values, numbers_of, parameter_values, real_value, size_of

_WORDS = "partition", "strength", "scale", "a"
_AXES = {
    "beta": "exchanged masses over m",
    "cutoff": "masses of the exchange's form factor, over m",
    "width": "widths of a Gaussian kernel, over m",
    "c": "couplings",
    "l": "angular momenta (0)",
    "sqrt_t": "values of √t, such as 0.2+1.2i or 1.1i:2i:10",
    "re_sqrt_t": "with --im-sqrt-t, a rectangular map",
    "im_sqrt_t": "see --re-sqrt-t",
    "mass": "total masses, in the model's units",
    "k": "momenta, for phase_shift",
    "lab_energy": "kinetic energies of the first particle, for phase_shift",
    "cos_theta": "angles, for amplitude",
    "q2": "a photon's Q² in GeV², for form_factor",
    "q1_squared": "the same for transition_form_factor",
    "q2_squared": "that of its second photon (0)",
    "state": "numbers of states, for what one hadron has (0)",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    add = parser.add_argument
    add("--observable", choices=OBSERVABLES, default="partial_wave", help="(partial_wave)")
    add("--model", nargs="+", metavar="FILE.toml", help="a model file; several make an axis")
    for name, meaning in _AXES.items():
        flag = "--" + name.replace("_", "-")
        add(flag, type=axis_values, nargs="+", action="extend", metavar="X", help=meaning)
    add("--sheet", nargs="+", action="extend", metavar="X", help="Riemann sheets, or names (1)")
    add("--channel", nargs="+", action="extend", help="coupled channels, by name or number")
    add("--final", nargs="+", action="extend", help="outgoing channels, for cross_section")
    add("--wave", nargs="+", action="extend", help="with spin, waves such as 1S0 (the first)")
    add(
        "--vary",
        nargs="+",
        action="append",
        default=[],
        metavar=("NAME", "X"),
        help="another axis: c_N, beta_N, cutoff_N, width_N, kappa_N or bare_mass_N, mass_1_1, "
        "mass_1_2 or partition; for a meson also quark_mass, strength or scale",
    )
    add("--count", type=int, help="how many eigenvalues, critical couplings or poles (1)")
    add("--charges", type=real_value, nargs=2, help="of a meson's quark and antiquark (π⁺)")
    add("--charge-squared", type=real_value, help="for two photons (the π⁰'s)")
    add("--output", "-o", metavar="FILE", help="a .nc or .csv file; without it, print the values")
    add("--overwrite", action="store_true", help="replace a file that holds something else")
    add("--save-every", type=real_value, default=5.0, metavar="SECONDS", help="(5)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add_solver(parser)
    add_json(parser)


def _listed(flag: str, texts: list[str]) -> list[complex | Range]:
    try:
        return [parameter_values(text) for text in texts]
    except argparse.ArgumentTypeError as error:
        raise ValueError(f"{flag}: {error}") from None


def _axes(arguments: argparse.Namespace, named: bool) -> dict[str, Any]:
    """Sheets are `named` if there are several channels, and else numbers."""
    given = {name: items for name in _AXES if (items := getattr(arguments, name))}
    if arguments.sheet and not named:
        given["sheet"] = _listed("--sheet", arguments.sheet)
    for name, *texts in arguments.vary:
        if name in given or not texts or name in _AXES or not ("_" in name or name in _WORDS):
            raise ValueError(f"--vary takes a parameter once, as in --vary c_2 1:5:9, not {name!r}")
        given[name] = _listed(f"--vary {name}", texts)
    check_grid(sum(map(size_of, items)) for items in given.values())
    axes = {}
    for name, items in given.items():
        values = (
            numbers_of(items[0]) if len(items) == 1 else np.hstack(list(map(numbers_of, items)))
        )
        axes[name] = values if values.imag.any() else values.real
    for name in "wave", "channel", "final", *["sheet"] * named:
        if texts := getattr(arguments, name):
            axes[name] = texts if len(texts) > 1 else texts[0]
    return axes


def _plain_model(axes: dict[str, Any]) -> System:
    if "width" in axes:
        return Model(exchanges=[Gaussian(width=axes["width"].flat[0])])
    if "beta" not in axes:
        raise ValueError("give the model as --beta, as --width or as --model FILE.toml")
    return Model(beta=axes["beta"].flat[0])


@contextlib.contextmanager
def _saving_on_termination() -> Iterator[None]:
    """Let SIGTERM, with which batch systems end a job, unwind as Ctrl-C does."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
            stack.callback(signal.signal, signal.SIGTERM, before)
        yield


def _client(address: str | None) -> contextlib.AbstractContextManager[Any]:
    if address is None:
        return contextlib.nullcontext()
    client_class = require("distributed", "--scheduler").Client
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        client: contextlib.AbstractContextManager[Any] = client_class(address)
    except (OSError, ValueError, RuntimeError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address!r}: {error}") from None
    return client


def run(arguments: argparse.Namespace) -> None:
    """Run or resume the scan."""
    files = {name: load_model(name) for name in arguments.model or []}
    axes = _axes(arguments, any(own._channel_labels for own in files.values()))
    model = files if len(files) > 1 else files[arguments.model[0]] if files else _plain_model(axes)
    keywords: dict[str, Any] = {**options_from(arguments), **axes}
    with _saving_on_termination(), _client(arguments.scheduler) as client:
        data = scan(
            model,
            arguments.observable,
            path=arguments.output,
            overwrite=arguments.overwrite,
            save_every=arguments.save_every,
            client=client,
            count=arguments.count,
            charges=arguments.charges,
            charge_squared=arguments.charge_squared,
            **keywords,
        )
    if arguments.output is not None:
        total, converged = data["value"].size, int(data["converged"].sum())
        if arguments.json:
            arguments.report.json(
                {"file": arguments.output, "values": total, "converged": converged}
            )
        else:
            arguments.report.note(f"{arguments.output}: {total} values, {converged} converged")
        return
    names, rows = table(data)
    if arguments.json:
        arguments.report.json([dict(zip(names, row, strict=True)) for row in rows])
    else:
        arguments.report.table(names, list(rows))
