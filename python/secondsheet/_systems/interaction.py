"""The sum of the terms of a kernel, as a system is given it and as the core takes it."""

import itertools
import math
import re
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._base.arguments import real_number
from .._base.estimate import Estimate
from .kernels import CoreTerms, Exchange, Term

MAX_EXCHANGES = 16
PARAMETERS = re.compile(r"(beta|cutoff|width|kappa|bare_mass|c(?=_))(?:_([1-9]\d?))?")
"""What a scan can vary. With several terms, each name has the number of its term."""


def items(name: str, value: Any, what: str, sizes: range) -> tuple[Any, ...]:
    """The entries of a list whose length is one of `sizes`."""
    is_array = isinstance(value, np.ndarray | Estimate) and value.ndim
    if not (isinstance(value, list | tuple) or is_array):
        raise TypeError(f"{name} must be {what}, not {reprlib.repr(value)}")
    if len(value) not in sizes:
        raise ValueError(f"{name} must be {what}, not {len(value)} of them")
    return tuple(value)


def checked_terms(beta: Any, c: Any, exchanges: object) -> tuple[Term, ...]:
    """The terms from a constructor's arguments."""
    if exchanges is None:
        if beta is None:
            raise TypeError("a Model needs beta, the exchanged mass over m, or a list of exchanges")
        return (Exchange(beta=beta, c=c),)
    if beta is not None or c is not None:
        raise ValueError("give either beta and c, or exchanges with a beta and c each, not both")
    return listed_terms(exchanges)


def listed_terms(
    exchanges: object, kinds: str = "Exchange, Gaussian, Kernel, Contact or BarePole"
) -> tuple[Term, ...]:
    """The terms from the argument `exchanges`. A refusal offers the `kinds`."""
    what = f"a list of 1 to {MAX_EXCHANGES} {kinds}"
    listed = items("exchanges", exchanges, what, range(1, MAX_EXCHANGES + 1))
    if not all(isinstance(exchange, Term) for exchange in listed):
        raise TypeError(f"exchanges must be {what}, not {reprlib.repr(exchanges)}")
    if len(listed) > 1 and any(exchange.c is None for exchange in listed):
        raise ValueError("each of several exchanges needs its coupling c")
    return listed


def check_direct(terms: tuple[Term, ...]) -> None:
    """Refuse crossed exchanges."""
    if any(term.crossed for term in terms):
        raise ValueError("crossed=True is for two scalars in one channel; use a Model")


def overall_coupling(terms: tuple[Term, ...]) -> float | None:
    """The coupling of a single term. Several carry their own, and then it is 1."""
    return terms[0].c if len(terms) == 1 else 1.0


def acting(terms: tuple[Term, ...]) -> list[bool]:
    """Whether each term is kept. Those whose couplings add up to 0 would only add false cuts."""
    if len(terms) == 1:
        return [True]
    kinds = [term._with(c=1) for term in terms]
    coupled = [
        bool(
            np.any(np.sum([own.c for own, its in zip(terms, kinds, strict=True) if its == kind], 0))
        )
        and bool(np.any(term.c))
        for term, kind in zip(terms, kinds, strict=True)
    ]
    return coupled if any(coupled) else [True] * len(terms)


def active(terms: tuple[Term, ...]) -> list[Term]:
    """Those that are `acting`."""
    return list(itertools.compress(terms, acting(terms)))


def kernels(terms: tuple[Term, ...]) -> CoreTerms:
    """Those of the terms that act."""
    return [own for term in active(terms) for own in term._core_terms()]


def lightest(terms: Iterable[Term]) -> float:
    """The least real part of a mass at which one of them is singular."""
    masses = scales([own for term in terms for own in term._core_terms()])[0]
    return min((mass.real for mass in masses), default=math.inf)


def scales(terms: CoreTerms) -> tuple[tuple[complex, ...], float]:
    """The masses at which the kernels are singular, and their least width."""
    masses = tuple(mass for kernel, _ in terms for mass in kernel.masses)
    return masses, min((kernel.width for kernel, _ in terms), default=math.inf)


def replaced(terms: tuple[Term, ...], changes: dict[str, Any], unit: float) -> tuple[Term, ...]:
    """The terms with the `beta` and `c` in `changes`, which are taken out of it."""
    if "beta" in changes:
        if len(terms) > 1:
            raise ValueError("beta is ambiguous with several exchanges; replace exchanges")
        terms = (terms[0]._changed_in_m(unit, {"beta": changes.pop("beta")}),)
    if "c" in changes:
        c = changes.pop("c")
        if len(terms) == 1:
            return (terms[0]._with(c=c),)
        return tuple(term._with(c=real_number("c", c) * (term.c or 0)) for term in terms)
    return terms


def varied(terms: tuple[Term, ...], changes: Mapping[str, float], unit: float) -> list[Term]:
    """The terms with those of the `changes` that are `PARAMETERS`, which are in this unit m."""
    own: list[dict[str, float]] = [{} for _ in terms]
    for found in filter(None, map(PARAMETERS.fullmatch, changes)):
        name, (kind, number) = found[0], found.groups()
        if not number and len(terms) > 1:
            raise ValueError(
                f"{name} is ambiguous with several exchanges; scan {name}_1, {name}_2, ..."
            )
        if int(number or 1) > len(terms):
            raise ValueError(f"{name} names exchange {number}, but the model has {len(terms)}")
        if number and len(terms) == 1:
            raise ValueError(f"a model with one exchange has {kind}, not {name}")
        own[int(number or 1) - 1][kind] = changes[name]
    pairs = zip(terms, own, strict=True)
    return [term._changed_in_m(unit, new) if new else term for term, new in pairs]


def value_of(terms: tuple[Term, ...], name: str, unit: float) -> float:
    """That of one of the `PARAMETERS`, in this unit m."""
    found = PARAMETERS.fullmatch(name)
    assert found
    term = terms[min(int(found[2] or 1), len(terms)) - 1]
    if (value := term._value_in_m(found[1], unit)) is None:
        raise ValueError(f"that exchange has no {found[1]} to start from")
    return float(value)
