"""The parameters that mesons and baryons have in common."""

from collections.abc import Sequence
from typing import Any

from .gluons import Gluon
from .quarks import AnyQuark


def value_of(name: str, quarks: Sequence[AnyQuark], interaction: Gluon) -> float:
    """That of `quark_mass`, of one such as `mass_1`, or of one of the interaction's."""
    if "mass" not in name:
        interaction._with(**{name: 0.5})  # It refuses a name that it does not have.
        return float(interaction._arguments()[name])
    chosen = quarks if name == "quark_mass" else [quarks[int(name[-1]) - 1]]
    masses = {quark._table().get("mass") for quark in chosen}
    if len(masses) > 1 or None in masses:
        kind = "equal quarks that solve their" if len(chosen) > 1 else "a quark that solves its"
        raise ValueError(f"{name} needs {kind} equation")
    return float(masses.pop() or 0)


def changed_interaction(interaction: Gluon, changes: dict[str, Any]) -> Gluon | None:
    """With those of the `changes` that are its own, which are taken out; None if there are none."""
    own = {name: changes.pop(name) for name in ("width", "strength", "scale") if name in changes}
    return interaction._with(**own) if own else None


def changed_quarks(
    quarks: Sequence[AnyQuark], dressing: Gluon | None, changes: dict[str, Any]
) -> list[AnyQuark]:
    """With any new interaction, and the masses among the `changes`, which are taken out."""
    every = changes.pop("quark_mass", None)
    wanted = [(quark, changes.pop(f"mass_{k}", every)) for k, quark in enumerate(quarks, 1)]
    made = {
        (quark, mass): quark._with(dressing or quark.interaction, mass)
        for quark, mass in dict.fromkeys(wanted)
        if dressing or mass is not None
    }
    return [made.get(own, own[0]) for own in wanted]
