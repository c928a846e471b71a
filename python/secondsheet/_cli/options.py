"""Flags that several commands share, and the numbers that they take."""

import argparse
import cmath


def complex_value(text: str) -> complex:
    """A finite number, written as 1.2, 0.2+1.2i or 0.2+1.2j."""
    compact = "".join(text.replace("\N{MINUS SIGN}", "-").split())
    try:
        value = complex(compact.lower().replace("i", "j"))
    except ValueError:
        value = cmath.nan
    # Spaces are welcome around a sign, but "1 2" is not 12.
    signs = sum(word[0] in "+-" or word[-1] in "+-" for word in text.split())
    if not cmath.isfinite(value) or (len(text.split()) > 1 and not signs):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number such as 0.2+1.2i")
    return value


def real_value(text: str) -> float:
    """A finite real number."""
    value = complex_value(text)
    if value.imag != 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a real number")
    return value.real


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add --json."""
    parser.add_argument("--json", action="store_true", help="print JSON rather than a table")


def sheet_value(text: str) -> int | str:
    """1 or 2, or for coupled channels a name such as III or 21, which their model checks."""
    return int(text) if len(text) == 1 and text.isascii() and text.isdecimal() else text
