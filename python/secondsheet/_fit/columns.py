"""What the name of a column of phase shifts says."""

import re
from typing import Any, Literal, NamedTuple

from .._equation.units import IN_MEV
from .._pade.column_names import plain_name
from .._systems.spin.names import LETTERS

_ENERGIES = {
    "lab_energy": "labenergy|[te]lab|labkineticenergy",
    "mass": "mass|totalmass|sqrts|roots|√s|w",
    "k": "k|[kpq]cms?",
}
_ANGLES = {"": 1.0, "deg": 1.0, "degree": 1.0, "degrees": 1.0, "°": 1.0, "grad": 1.0}
_ANGLES |= dict.fromkeys(["rad", "radian", "radians"], 57.29577951308232)
INVERSE_FM = "1/fm"
_UNIT = rf"(?:[kMG]?eV(?:/c(?:\^?2)?)?|1/fm|fm\^?\{{?-1\}}?|{'|'.join(filter(None, _ANGLES))})"
_STATE = rf"[13][{LETTERS}]\d\d?"
_WAVE = rf"{_STATE}(?:-{_STATE})?|[{LETTERS}]\d\d?/2"
_ERROR = r"errors?|err|unc|uncertainty|sigma|std|sd"
_SCALARS = "SPDFGHI"
_KNOWN = (
    "a column is one of k, mass and lab_energy, or a wave such as S, P, 1S0, P3/2, E1 or 3S1-3D1, "
    "or one of those waves as NAME_error or eta_NAME"
)


class Quantity(NamedTuple):
    """What a column holds."""

    kind: Literal["phase", "mixing", "eta"]
    wave: str | int
    """A name, or the l of scalars."""
    channel: str | None = None

    @property
    def labels(self) -> dict[str, Any]:
        """As a system's `_labels` takes them."""
        return {"wave": self.wave} if isinstance(self.wave, str) else {"l": self.wave}


class Header(NamedTuple):
    """A column's name, taken apart. It is an energy, a quantity, or the error of one."""

    name: str
    energy: str | None = None
    quantity: Quantity | None = None
    """Of an error that does not say whose it is, it is that of the column before."""
    error: bool = False
    unit: str = ""

    @property
    def in_degrees(self) -> float:
        """The factor that brings an angle there."""
        return _ANGLES.get(self.unit.lower(), 1.0)


def is_unit(text: str) -> bool:
    """Whether a field is one, as those in a line under the names are."""
    return bool(re.fullmatch(rf"(?i)[(\[]?\s*{_UNIT}\s*[)\]]?", text))


def _without_unit(text: str) -> tuple[str, str]:
    found = re.search(rf"(?i)(?:\s*[(\[]\s*|\s*/\s*|[_ ]+(?:in\s+)?)({_UNIT})\s*[)\]]?$", text)
    if not found:
        return text, ""
    unit = found[1].lower().partition("/c")[0]
    energy = next((own for own in IN_MEV if own.lower() == unit), unit)
    return text[: found.start()], INVERSE_FM if "fm" in unit else energy


def _quantity(text: str, channel: str | None) -> Quantity | None:
    eta = re.fullmatch(r"(?i)(?:eta|inelasticity)(.+)|(.+?)(?:eta|inelasticity)", text)
    text = (eta[1] or eta[2]) if eta else re.sub(r"(?i)^(?:delta|phase(?:shift)?)(?=.)", "", text)
    text = re.sub(r"(?i)(?<=.)-?wave$", "", text).upper()
    if mixing := re.fullmatch(r"(?:E|EPS|EPSILON|VAREPSILON)([1-9]|1[0-2])", text):
        j = int(mixing[1])
        text = f"3{LETTERS[j - 1]}{j}-3{LETTERS[j + 1]}{j}"
    wave: str | int = text
    if orbital := re.fullmatch(r"L=?(\d\d?)", text):
        wave = int(orbital[1])
    elif len(text) == 1 and text in _SCALARS:
        wave = _SCALARS.index(text)
    elif not re.fullmatch(_WAVE, text) or (eta and "-" in text):
        return None
    return Quantity("eta" if eta else "mixing" if "-" in text else "phase", wave, channel)


def read_header(name: str) -> Header | None:
    """None for a name that means nothing here."""
    channel, _, own = name.rpartition(":")
    own, unit = _without_unit(plain_name(own.replace("δ", "delta").replace("η", "eta")).strip())
    text = re.sub(r"[\s_^{}()\[\]\\.]", "", own.replace("\N{MINUS SIGN}", "-"))
    for energy, pattern in _ENERGIES.items():
        if re.fullmatch(pattern, text.lower()):
            return Header(name, energy, unit=unit)
    # These are more likely a momentum and a squared mass than waves.
    if unit.lower() not in _ANGLES or text in ("p", "s"):
        return None
    if quantity := _quantity(text, channel.strip() or None):
        if unit and quantity.kind == "eta":
            return None
        # Its values are kept in degrees, whatever the unit was.
        shown = f"{channel}: {own}".removeprefix(": ") if unit else name
        return Header(shown, None, quantity, unit=unit)
    if error := re.fullmatch(rf"(?i)(?:{_ERROR})(.*)|(.*?)(?:{_ERROR})", text):
        whose = error[1] or error[2]
        quantity = _quantity(whose, channel.strip() or None) if whose else None
        return Header(name, None, quantity, True, unit) if quantity or not whose else None
    return None


def known_header(name: str) -> Header:
    """Raises ValueError for a name that means nothing here."""
    if (header := read_header(name)) is None:
        raise ValueError(
            f"the column {name[:60]!r} is unknown; {_KNOWN}. To rename some columns and leave out "
            "the others, give columns to read_phases, or --columns to the command"
        )
    return header
