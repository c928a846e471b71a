"""What the name of a column says: which quantity, which part of it, or whose error."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_GREEK = str.maketrans(
    {"ω": "w", "Ω": "W", "ν": "nu", "ε": "eps", "ϵ": "eps", "δ": "d", "Δ": "d", "σ": "sigma"}
    | {"ℜ": "Re", "ℑ": "Im", "±": "err"}
)
_PART = r"re|real|im|imag|imaginary"
_FREQUENCY = r"(?:w|omega|nu|eps|epsilon|freq|frequency|frequencies)"
_IMAGINARY_AXIS = re.compile(
    rf"z?1?[ij](?:{_FREQUENCY}|[ezy]|[kpq][04]?)[klmn]?|{_FREQUENCY}[klmn]?1?[ij]"
    rf"|matsubara{_FREQUENCY}?[klmn]?"
)
_HINT_OF_IMAGINARY_AXIS = re.compile(
    r"matsubara|imaginary\W+(?:axis|freq)|(?<![a-z])i[*\\·]{0,2}(?:w|omega|nu)[mn]?(?![a-z])"
    r"|(?<![a-z])(?!num)(?:w|omega|nu)[_{]{0,2}[mn](?![a-z])"
)
_ERROR = r"(?:std|stat|syst?|tot)?err(?:or)?s?|std(?:dev|ev)?|sd|sem|unc|uncert\w*|noise"
_SOURCE = r"stat|statistical|syst?|systematics?"
_ERROR_PREFIX = r"d|delta|e|s|sig|sigma|u"
_PROSE = {"of", "for", "by", "the", "at", "with", "from", "and", "on", "is", "="}


class Name(NamedTuple):
    """A column's name, taken apart."""

    part: str  # "re", "im" or ""
    quantity: str  # the other letters and digits, without a unit or an argument
    error: bool  # whether a word such as "stat" marks it as an error; then `quantity` is whose
    relative: bool  # whether it is in percent or the like
    imaginary_axis: bool  # whether it is iω or the like

    def is_error_of(self, quantity: str) -> bool:
        """Whether this is dF, sigma_F, F_err or the like."""
        prefix = f"(?:{_ERROR_PREFIX})" + "?" * self.error
        pattern = f"{prefix}(?:re|im)?{re.escape(quantity)}|{re.escape(quantity)}_?sigma"
        return bool(quantity and re.fullmatch(pattern, self.quantity))


def plain_name(text: str) -> str:
    """Without Greek letters, subscripts and TeX's markup."""
    text = unicodedata.normalize("NFKC", text.translate(_GREEK))
    return re.sub(r"\\(?:mathrm|text|rm|operatorname)|\$", "", text)


def parse_name(text: str) -> Name:
    """Read names such as Re(z), ImG, iw_n [eV] and stat_err."""
    text = re.sub(
        r"^\W*\d+[:.)\]]\s*(?=\D)", "", plain_name(text)
    )  # the column's number, as in 2:F
    relative = bool(re.search(r"(?i)%|(?<![a-z])(?:rel|percent|pct|frac)", text))
    # Brackets hold a unit or an argument, unless they hold the quantity itself or a qualifier.
    text = re.sub(rf"(?i)\b({_PART}|{_ERROR}|{_ERROR_PREFIX}(?<!\b[esud]))\s*[(\[{{]", r"\1 ", text)
    text = re.sub(rf"(?i)[(\[]\s*({_PART}|{_ERROR}|{_SOURCE})\b", r" \1", text)
    text = re.sub(r"(?<=\S)\s*[(\[].*|/\s*[kMGT]?eV.*", "", text)
    words = re.findall(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|[^\W_]+", text)
    words = [word.lower() for word in words if word.lower() != "part"]
    parts = [word[:2] for word in words if re.fullmatch(_PART, word)]
    marks = [word for word in words if re.fullmatch(f"(?:{_ERROR}|{_SOURCE})\\d?", word)]
    letters = "".join(word for word in words if word not in marks and not re.fullmatch(_PART, word))
    if joined := re.fullmatch(r"err(?:or)?(\w{1,3})|(\w+)err(?:or)?", letters):
        marks, letters = ["err"], joined[1] or joined[2]
    stem = rf"[^\W\d]\d?|{_FREQUENCY}n?"
    if not parts and (
        short := re.fullmatch(
            rf"({_PART})({stem})|(?![dl]im)({stem})({_PART})|([zf])([ri])", letters
        )
    ):
        parts = [(short[1] or short[4] or {"r": "re", "i": "im"}[short[6]])[:2]]
        letters = short[2] or short[3] or short[5]
    axis = not parts and not marks and bool(_IMAGINARY_AXIS.fullmatch(letters))
    return Name(parts[0] if parts else "", letters, bool(marks), relative, axis)


def hints_at_imaginary_axis(line: Sequence[str]) -> bool:
    """Whether a title or header mentions iω, ωₙ or Matsubara."""
    return bool(_HINT_OF_IMAGINARY_AXIS.search(plain_name("  ".join(line)).lower()))


def is_prose(line: Sequence[str]) -> bool:
    """Whether a line is a title or a list of settings rather than names."""
    return any(word.lower() in _PROSE or re.search(r"=\s*[-+.\d]", word) for word in line)


def spellings(line: Sequence[str]) -> Iterator[list[str]]:
    """The ways to group the words of a line into names, since spaces split "Re z" in two."""
    text = re.sub(r"(?i)^(?:columns?|cols|fields|format)(?::?\n|:)", "", "\n".join(line))
    yield text.split("\n")
    for gap in (
        r"(?m)^(\d+[:.)]|\(\d+\)|\[\d+\])\n",
        rf"(?<![^\W_])({_PART})\n|\n(?=[(\[])",
        r"\b(part|i)\n|(matsubara)\n(?=freq)",
        rf"\b((?:{_SOURCE}|std|tot|total)\.?)\n(?=err|unc|dev)",
    ):
        text = re.sub(gap, lambda match: match[0][:-1] + " ", text, flags=re.I)
        yield text.split("\n")
