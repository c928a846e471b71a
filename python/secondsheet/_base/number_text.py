"""Numbers as C, Python, Fortran, Mathematica and MATLAB write them."""

import re
from typing import NamedTuple

_DIGITS = r"(?:\d+(?:\.\d*)?|\.\d+)"
_UNSIGNED = rf"(?:{_DIGITS}(?:e[+-]?\d+)?|nan|inf(?:inity)?)"
_REAL = rf"[+-]?{_UNSIGNED}"
_IMAGINARY = rf"(?:(?P<before>{_UNSIGNED})\*?[ij]|[ij](?:\*?(?P<after>{_UNSIGNED}))?)"
_SUM = re.compile(rf"(?:(?P<real>{_REAL})(?=[+-]))?(?P<sign>[+-]?){_IMAGINARY}", re.ASCII)
_PAIR = re.compile(rf"(?:complex)?[(\[{{]({_REAL}),({_REAL})[)\]}}]", re.ASCII)
_PLAIN = re.compile(_REAL, re.ASCII)
# What programs write where they have no value; Fortran fills a field that overflows with stars.
_MISSING = re.compile(r"na|n/a|null|none|indeterminate|complexinfinity|\*+|nan\(\w*\)")
LONGEST = 1000


class Number(NamedTuple):
    """The two parts, in a form that `float` and mpmath read with all their digits."""

    real: str
    imag: str | None  # None if the number was written as a real one

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag or 0))


def parse_number(field: str) -> Number | None:
    """The number that a field holds, or None if it holds something else."""
    if len(field) > LONGEST:
        return None
    text = re.sub(r"\s*([-+*,()\[\]{}])\s*", r"\1", field.strip().lower())
    text = re.sub(r"(?<=[\d.])\s+(?=[ij]\)?$)", "", text)
    if _MISSING.fullmatch(text):
        return Number("nan", None)
    text = re.sub(r"(?<=[\d.])`{1,2}[\d.]*", "", text)  # Mathematica's precision marks
    text = re.sub(r"(?<=[\d.])(?:[dq]|\*\^|\*10\^)(?=[+-]?\d)", "e", text)
    # Fortran drops the letter from an exponent of three digits: 1.0-100.
    text = re.sub(r"(\.\d+)([+-]\d{3})(?=$|[,)])", r"\1e\2", text)
    if pair := _PAIR.fullmatch(text):
        return Number(*pair.groups())
    if text.startswith("(") and text.endswith(")") and text[-2] in "ij":
        text = text[1:-1]
    if _PLAIN.fullmatch(text):
        return Number(text, None)
    if total := _SUM.fullmatch(re.sub(r"im$", "i", text).replace("+-", "-")):
        size = total["before"] or total["after"] or "1"
        # Alone, i and j are names of columns.
        if total["real"] or total["before"] or total["after"] or field.strip()[0] in "+-I":
            return Number(total["real"] or "0", total["sign"] + size)
    return None
