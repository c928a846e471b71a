"""The grid of a scan, and its division into blocks.

A value depends on the couplings that share its solve, but not on the other energies of its block.
The couplings are grouped by the scan alone, so resumed and distributed scans agree to the last bit.
"""

import itertools
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import arguments as check
from .._equation.options import MAX_COUNT, MAX_COUPLING, MAX_L, MAX_SQRT_T, settle
from .._equation.system import System, system_with
from .._systems.files import model_text
from .._systems.qcd.currents import checked_charge_squared, checked_charges
from .._systems.qcd.sized import CURRENT_RTOL, MAX_Q2
from .block import Block, Place

MAX_VALUES = 5_000_000
MAX_MODELS = 50_000
ENERGIES_PER_BLOCK = {"harmonic": 16, "direct": 1}
COUPLINGS_PER_BLOCK = 256

_SQRT_T = (("sqrt_t",), ("re_sqrt_t", "im_sqrt_t"), ("mass",))
_REAL = (("k",), ("mass",), ("lab_energy",))
_KEYWORDS = "l", "wave", "sheet", "state", "channel", "final", "q2_squared"
_CHARGES = {"charges": checked_charges, "charge_squared": checked_charge_squared}


class _Observable(NamedTuple):
    energies: tuple[tuple[str, ...], ...]  # the ways to give its energy
    takes: tuple[str, ...]  # its other axes, apart from the model's parameters
    shares_solve: bool = True  # whether it takes an array of couplings
    charge: str = ""  # which of the `_CHARGES` it takes, if it is a current


OBSERVABLES = {
    "partial_wave": _Observable(_SQRT_T, ("l", "wave", "sheet", "c")),
    "amplitude": _Observable(_SQRT_T, ("sheet", "c", "cos_theta")),
    "vertex": _Observable(_SQRT_T, ("sheet", "c")),
    "inverse_eigenvalues": _Observable(_SQRT_T, ("l", "wave", "sheet")),
    "phase_shift": _Observable(_REAL, ("l", "wave", "c", "channel"), shares_solve=False),
    "inelasticity": _Observable(_REAL, ("l", "wave", "c", "channel"), shares_solve=False),
    "mixing_angle": _Observable(_REAL, ("wave", "c"), shares_solve=False),
    "cross_section": _Observable(_REAL, ("l", "wave", "c", "channel", "final"), shares_solve=False),
    "effective_range": _Observable(((),), ("wave", "c", "channel"), shares_solve=False),
    "scattering_length": _Observable(((),), ("wave", "c", "channel")),
    "critical_couplings": _Observable(((),), ("l", "wave")),
    "poles": _Observable(((),), ("l", "wave", "sheet", "c"), shares_solve=False),
    "mass": _Observable(((),), ("state", "c"), shares_solve=False),
    "decay_constant": _Observable(((),), ("state",)),
    "form_factor": _Observable((("q2",),), ("state",), charge="charges"),
    "radius_squared": _Observable(((),), ("state",), charge="charges"),
    "transition_form_factor": _Observable(
        (("q1_squared",),), ("state", "q2_squared"), charge="charge_squared"
    ),
    "two_photon_width": _Observable(((),), ("state",), charge="charge_squared"),
}


def check_grid(sizes: Iterable[int]) -> None:
    """Refuse a scan whose axes have these lengths if it is too large."""
    check.check_size("the scan", math.prod(sizes), MAX_VALUES)


def _size(values: Any, depth: int = 0) -> int:
    """How many numbers an axis will hold, found without building it."""
    if isinstance(values, range):
        return max(0, -((values.start - values.stop) // values.step))
    if isinstance(values, Sequence) and not isinstance(values, str | bytes) and values:
        return len(values) * (_size(values[0], depth + 1) if depth < 3 else 1)
    size = getattr(values, "size", 1)
    return size if isinstance(size, int) else 1


def _axis(name: str, values: Any, texts: Sequence[str]) -> NDArray[Any]:
    array: NDArray[Any]
    if name in texts:
        array = np.array(values, dtype=object)
        if not all(isinstance(text, str) for text in array.flat):
            raise TypeError('wave must be a name such as "1S0", or a list of names')
        array = np.array([str(text) for text in array.flat], dtype=object).reshape(array.shape)
    elif name in ("sqrt_t", "mass"):
        array = check.complex_array(name, values, MAX_SQRT_T if name == "sqrt_t" else math.inf)
    else:
        limits = {
            "c": (-MAX_COUPLING, MAX_COUPLING),
            "cos_theta": (-1, 1),
            "k": (0, MAX_SQRT_T),
            "lab_energy": (0, math.inf),
            "l": (0, MAX_L),
            "sheet": (1, 2),
            "state": (0, MAX_COUNT),
            "re_sqrt_t": (-MAX_SQRT_T, MAX_SQRT_T),
            "im_sqrt_t": (-MAX_SQRT_T, MAX_SQRT_T),
        } | dict.fromkeys(("q2", "q1_squared", "q2_squared"), (-MAX_Q2, MAX_Q2))
        # The model judges its own parameters.
        array = (
            check.real_array(name, values, *limits[name])
            if name in limits
            else check.extended_real_array(name, values)
        )
    if name in ("l", "sheet", "state") and name not in texts:
        if (fractions := array[array != array.round()]).size:
            raise ValueError(f"{name} must hold integers, not {fractions[0]:g}")
        array = array.astype(np.int32)
    if array.ndim > 1 or not array.size:
        raise ValueError(
            f"{name} must be a number or a list of them, not of shape {array.shape}; "
            "each axis of a scan is given on its own, as re_sqrt_t and im_sqrt_t for a map"
        )
    if np.unique(array).size < array.size:
        raise ValueError(f"{name} has a value twice; give each once")
    return array


def _named_models(model: object) -> tuple[dict[str, System], dict[str, NDArray[Any]]]:
    if isinstance(model, System):
        return {"": model}, {}
    if not (isinstance(model, Mapping) and model):
        raise TypeError("model must be a Model, or a dictionary from names to models")
    for name, one in model.items():
        if not (isinstance(name, str) and name.isprintable() and name and isinstance(one, System)):
            raise TypeError(f"model must map printable names to models, which {name!r} does not")
    return dict(model), {"model": np.array(list(model), dtype=object)}


def _checked_options(name: str, systems: list[System], given: Mapping[str, Any]) -> dict[str, Any]:
    """With the tolerance that the observable has by default."""
    charge, options = OBSERVABLES[name].charge, dict(given)
    options.setdefault("rtol", CURRENT_RTOL if charge else max(own._RTOL for own in systems))
    for key in options.keys() & _CHARGES.keys():
        if key != charge:
            raise ValueError(f"{key} has no meaning for {name}; leave it out")
        options[key] = _CHARGES[key](options[key])
    options["rtol"] = settle({"rtol": options["rtol"], "method": options["method"]}).rtol
    return options


class Plan:
    """A checked scan, as an array of (settings, energies, couplings, angles or states)."""

    def __init__(
        self,
        model: object,
        observable: str,
        given: Mapping[str, Any],
        count: int | None,
        options: Mapping[str, Any],
    ) -> None:
        self.observable = check.one_of("observable", observable, tuple(OBSERVABLES))
        self._models, labels = _named_models(model)
        kind = OBSERVABLES[observable]
        systems: list[System] = [system_with(observable, one) for one in self._models.values()]
        self._options = _checked_options(observable, systems, options)
        parameters = sorted(
            name for name in given if all(one._PARAMETERS.fullmatch(name) for one in systems)
        )
        if len({tuple(one._LABELS) for one in systems}) > 1:
            raise ValueError(
                "model mixes systems that name their waves differently; scan them separately"
            )
        channels = systems[0]._channel_labels
        if len({one._channel_labels for one in systems}) > 1:
            raise ValueError("model mixes different channels; scan them separately")
        others = {"l", "wave"} - systems[0]._LABELS.keys() | (
            {"channel", "final"} if not channels else set()
        )
        others |= set() if systems[0]._HAS_C else {"c"}
        takes = [name for name in kind.takes if name not in others]
        energy = self._check_names(given, takes, parameters, systems[0])
        check_grid(max(_size(values), 1) for values in given.values())
        defaults = {
            name: x for name, x in {**systems[0]._LABELS, "sheet": 1}.items() if name in takes
        }
        if observable == "cross_section":
            defaults = {}  # It is the sum over all waves.
        if observable == "mixing_angle":
            defaults["wave"] = "3S1"
        texts = ["wave", "sheet", "channel", "final"] if channels else ["wave"]
        axes = labels | {
            name: _axis(name, systems[0]._axis_labels(name, x), texts)
            for name, x in (defaults | dict(given)).items()
        }
        # Real energies go to the method as they were given, since a channel has its own masses.
        self._keyword = energy[0] if energy and kind.energies is not _SQRT_T else "sqrt_t"
        if self._keyword == "mass":
            axes["mass"] = check.real_array("mass", given["mass"], 0)
        if channels and observable == "partial_wave":
            axes["final"] = axes["initial"] = np.array(channels, dtype=object)
        if observable in ("inverse_eigenvalues", "critical_couplings", "poles"):
            self._options["count"] = check.integer(
                "count", 1 if count is None else count, 1, MAX_COUNT
            )
            axes["state"] = np.arange(self._options["count"], dtype=np.int32)
        elif count is not None:
            raise ValueError(f"count has no meaning for {observable}; leave it out")

        own, shared = ([], ["c"]) if kind.shares_solve else (["c"], [])
        groups = [
            [
                "model",
                *parameters,
                *own,
                "l",
                "wave",
                "sheet",
                "channel",
                *(name for name in ("final", "state", "q2_squared") if name in takes),
            ],
            energy,
            shared,
            ["cos_theta", *(name for name in ("final", "initial", "state") if name not in takes)],
        ]
        self._groups = [[name for name in group if name in axes] for group in groups]
        self.axes = {name: axes[name] for group in self._groups for name in group}
        self.shape = tuple(math.prod(axes[name].size for name in group) for group in self._groups)
        check_grid(self.shape)
        check.check_size("the scan of model parameters, l and sheet", self.shape[0], MAX_MODELS)
        for varied, keywords in self._settings():
            varied._wave(**{name: keywords[name] for name in varied._LABELS if name in keywords})
            if "c" in kind.takes and "c" not in axes and varied.c is None:
                raise ValueError(f"{observable} needs the coupling; scan c, or give the model one")

    def _check_names(
        self, given: Mapping[str, Any], takes: list[str], parameters: list[str], system: System
    ) -> list[str]:
        """Check which axes there are, and return those of the energy."""
        kind = OBSERVABLES[self.observable]
        known = [*itertools.chain(*kind.energies), *takes]
        for name in given:
            if name not in known and name not in parameters:
                raise ValueError(
                    f"{name} is no axis of {self.observable}, which has "
                    + ", ".join([*known, system._PARAMETER_NAMES])
                )
        energy = tuple(name for name in itertools.chain(*kind.energies) if name in given)
        if energy not in kind.energies:
            ways = ", or ".join(" and ".join(way) for way in kind.energies)
            raise ValueError(f"{self.observable} needs its energy in one way: {ways}")
        if "cos_theta" in known and "cos_theta" not in given:
            raise ValueError("amplitude needs cos_theta")
        return list(energy)

    def _settings(self) -> Iterator[tuple[System, dict[str, Any]]]:
        names = self._groups[0]
        for values in itertools.product(*(self.axes[name].ravel().tolist() for name in names)):
            changes = dict(zip(names, values, strict=True))
            model = self._models[changes.pop("model", "")]
            keywords = {name: changes.pop(name) for name in names if name in _KEYWORDS}
            couplings = {"c": changes.pop("c")} if "c" in changes else {}
            model = model._varied(changes) if changes else model
            yield model.replace(**couplings) if couplings else model, keywords

    def _energies(self, model: System) -> NDArray[Any] | None:
        if "mass" in self.axes and self._keyword == "sqrt_t":
            return model.sqrt_t(mass=self.axes["mass"].ravel())
        columns = [self.axes[name].ravel() for name in self._groups[1]]
        if len(columns) == 2:
            return np.ravel(columns[0][:, None] + 1j * columns[1])
        return columns[0] if columns else None

    def _open_points(self, done: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Whether a solve is still needed, by setting, energy and group of couplings."""
        firsts = range(0, self.shape[2], COUPLINGS_PER_BLOCK)
        return ~np.logical_and.reduceat(done.all(axis=3), firsts, axis=2)

    def _places(self, setting: int, is_open: NDArray[np.bool_]) -> Iterator[Place]:
        step = ENERGIES_PER_BLOCK[self._options["method"]]
        for group, column in enumerate(is_open.T):
            couplings = slice(group * COUPLINGS_PER_BLOCK, (group + 1) * COUPLINGS_PER_BLOCK)
            edges = np.flatnonzero(np.diff(column, prepend=False, append=False))
            for start, end in edges.reshape(-1, 2).tolist():
                for first in range(start, end, step):
                    yield setting, slice(first, min(first + step, end)), couplings

    def count_points(self, done: NDArray[np.bool_]) -> int:
        """How many points the `blocks` have, without building their models."""
        return int(self._open_points(done).sum())

    def blocks(self, done: NDArray[np.bool_]) -> Iterator[Block]:
        """The blocks that still have values to compute."""
        is_open = self._open_points(done)
        for setting, (model, keywords) in enumerate(self._settings()):
            energies = self._energies(model)
            for place in self._places(setting, is_open[setting]):
                _, rows, columns = place
                arguments = keywords | self._options
                if self.observable == "cross_section" and "channel" in arguments:
                    arguments["initial"] = arguments.pop("channel")
                if self._groups[2]:
                    arguments["c"] = self.axes["c"].reshape(-1, 1)[columns]
                if "cos_theta" in self.axes:
                    arguments["cos_theta"] = self.axes["cos_theta"].ravel()
                part = None if energies is None else energies[rows]
                shape = done[place].shape
                yield Block(
                    place,
                    shape,
                    model,
                    self.observable,
                    part,
                    arguments,
                    _core.version,
                    self._keyword,
                )

    def attributes(self) -> dict[str, str]:
        """Everything that the values depend on, apart from the axes."""
        texts = {name: model_text(model) for name, model in self._models.items()}
        return {
            "observable": self.observable,
            "model": texts[""] if "" in texts else json.dumps(texts),
            "options": json.dumps(self._options, sort_keys=True),
            "secondsheet_version": _core.version,
        }
