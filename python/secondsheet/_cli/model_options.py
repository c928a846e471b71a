"""The flags that describe a model, its energies and the solver's options."""

import argparse
from typing import Any

import numpy as np

from .._base.arguments import ComplexArray
from .._equation.options import Options
from .._equation.system import System, system_with
from .._systems.files import load_model
from .._systems.kernels import Exchange, Gaussian
from .._systems.scalars import Model
from .._systems.three_bosons.model import ThreeBosons
from .options import complex_value, length_value, real_value, sheet_value


def add_model(parser: argparse.ArgumentParser, *, couplings: bool = True) -> None:
    """Add the flags that `models_from` reads."""
    group = parser.add_mutually_exclusive_group(required=True)
    group.add_argument("--beta", type=real_value, help="the exchanged mass over m")
    group.add_argument("--width", type=real_value, help="the width of a Gaussian kernel, over m")
    group.add_argument(
        "--a", type=length_value, help="three bosons with this scattering length, or inf"
    )
    group.add_argument("--model", metavar="FILE.toml", help="a model file")
    parser.add_argument(
        "--cutoff", type=real_value, help="with --beta, a form factor's mass over m"
    )
    parser.add_argument(
        "--masses",
        type=real_value,
        nargs=2,
        metavar="M",
        help="with --beta or --width, the two masses (1 1)",
    )
    if couplings:
        meaning = "one or more couplings; with several exchanges, factors on all of theirs"
        parser.add_argument("--c", type=real_value, nargs="+", help=meaning)


def model_from(arguments: argparse.Namespace) -> Any:
    """The model, whatever --c says."""
    if arguments.masses and arguments.beta is None and arguments.width is None:
        raise ValueError("--masses goes with --beta or --width; a model file has its own")
    if arguments.beta is not None:
        model = Model(
            exchanges=[Exchange(beta=arguments.beta, cutoff=arguments.cutoff)],
            masses=arguments.masses,
        )
    elif arguments.cutoff is not None:
        raise ValueError("--cutoff goes with --beta; in a model file, give it in [[exchanges]]")
    elif arguments.a is not None:
        return ThreeBosons(arguments.a)
    elif arguments.width is not None:
        model = Model(exchanges=[Gaussian(width=arguments.width)], masses=arguments.masses)
    else:
        model = system_with("inverse_eigenvalues", load_model(arguments.model))
    return model


def models_from(arguments: argparse.Namespace) -> list[tuple[Any, Any]]:
    """Each value of --c with its model; without that flag, the model with its own c."""
    return at_couplings(arguments, model_from(arguments))


def at_couplings(arguments: argparse.Namespace, model: Any) -> list[tuple[Any, Any]]:
    """The same, for a model that is already loaded."""
    if arguments.c and not model._HAS_C:
        raise ValueError(f"--c has no meaning for {model!r}; leave it out")
    return [(c, model.replace(c=c)) for c in arguments.c or []] or [(model.c, model)]


def add_wave(parser: Any) -> None:
    """Add --l and --wave, which a system's `_labels` takes."""
    parser.add_argument("--l", type=int, default=0, help="the angular momentum (0)")
    parser.add_argument("--wave", help="with spin, a wave such as 3S1, 0-+ or P3/2 (the first)")


def add_energies(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `energies_from` reads."""
    group = parser.add_mutually_exclusive_group(required=True)
    for flag, meaning in (
        ("--sqrt-t", "values of √t, such as 0.2+1.2i"),
        ("--mass", "total masses, in the model's units"),
        ("--s", "squared total masses, in the model's units"),
    ):
        group.add_argument(flag, type=complex_value, nargs="+", metavar="Z", help=meaning)


def energies_from(arguments: argparse.Namespace, model: System) -> ComplexArray:
    """The values of √t."""
    if arguments.sqrt_t is not None:
        return np.array(arguments.sqrt_t)
    return model.sqrt_t(mass=arguments.mass, s=arguments.s)


def add_solver(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `options_from` reads."""
    parser.add_argument("--rtol", type=real_value, help="relative tolerance (1e-8 for most)")
    parser.add_argument("--method", choices=("harmonic", "direct"), default="harmonic")
    parser.add_argument("--threads", type=int, help="how many threads (all cores)")


def options_from(arguments: argparse.Namespace) -> Options:
    """The solver's keyword options."""
    options: Options = {"method": arguments.method, "threads": arguments.threads}
    if arguments.rtol is not None:
        options["rtol"] = arguments.rtol
    return options


def chosen_pole(arguments: argparse.Namespace, model: Any) -> Any:
    """The pole that the flags of `add_pole` name."""
    where = model._labels(arguments.l, arguments.wave)
    poles = model.poles(**where, sheet=arguments.sheet, **options_from(arguments))
    if not 0 <= arguments.state < len(poles):
        raise ValueError(
            f"--state is {arguments.state}, but the search found {len(poles)} poles, which count "
            "from 0; the command poles lists them"
        )
    return poles[arguments.state]


def add_pole(parser: argparse.ArgumentParser) -> None:
    """Add the flags of a model, and of one of its poles."""
    add_model(parser)
    add_wave(parser)
    parser.add_argument("--state", type=int, default=0, help="the pole's place in the list (0)")
    parser.add_argument("--sheet", type=sheet_value, help="list only the poles of this sheet")
    add_solver(parser)
