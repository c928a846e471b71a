"""The lines and fields of a table in a text file, however it was saved."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .number_text import Number, parse_number

MAX_BYTES = 4_000_000
MAX_LINE = 10_000

# The % in a name such as err(%) starts no comment.
_COMMENT = re.compile(r"[#!]|(?<![(\[])(?<!err)(?<!error)(?<!stat)(?<!syst)(?<!sys)%|//|\(\*")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|VALUE|NUM|REF|NULL)!)")
# Separators do not count inside quotes or brackets.
_GROUP = r'"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}'
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-")
    | dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " ")
    | {"\N{ZERO WIDTH SPACE}": ""}
)


class Line(NamedTuple):
    """One that is not empty, and no rule."""

    number: int
    content: str
    """What stands before any comment."""
    fields: list[str]
    comment: str


def fault(line: int, message: str) -> ValueError:
    """The error for one line of a file."""
    return ValueError(f"line {line}: {message}")


def _split(text: str, separator: str) -> list[str]:
    fields, start = [], 0
    for match in re.finditer(f"{_GROUP}|({separator})", text):
        if match[1] is not None:
            fields.append(text[start : match.start()])
            start = match.end()
    return [field.strip().strip("\"'").strip() for field in [*fields, text[start:]]]


def _words(text: str) -> list[str]:
    """Split at spaces, but not within 1 + 2 I."""
    text = " ".join(text.split())
    joined = re.sub(r"(?<=[\d.]) (?=I\b)| ?(\*) ?| ([+-]) ", r"\1\2", text)
    return _split(joined, " ")


def split_fields(text: str, decimal_comma: bool, gaps: bool = False) -> list[str]:
    """Split a line by the strongest separator in it. With `gaps`, each tab starts a field."""
    # A row of a Mathematica or Python list: {{1, 2}, and so on.
    if listed := re.fullmatch(r"\s*[{\[]{1,2}([^{}\[\]]*)[}\]]{1,2},?\s*", text):
        text = listed[1]
    bare = re.sub(_GROUP, "_", text).strip()
    if ";" in bare.rstrip(";") or "|" in bare:
        fields = _split(text, "[;|]")
    elif "\t" in bare:
        fields = _split(text.rstrip("; \t"), r",?\t")
        # Where tabs only align columns, there may be several in a row, or spaces instead.
        if not gaps and all(
            parse_number(word) for field in fields if field for word in _words(field)
        ):
            fields = [
                word
                for field in filter(None, fields)
                for word in ([field] if parse_number(field) else _words(field))
            ]
    elif "," in bare and not decimal_comma:
        fields = _split(text.rstrip("; \t"), ",")
        if any(fields) and "." in bare and not any(map(parse_number, fields[1:-1])):
            pieces = [[field] if parse_number(field) else _words(field) for field in fields]
            if all(parse_number(word) for piece in pieces for word in piece):
                fields = [word for piece in pieces for word in piece]
    else:
        # Among gaps a lone sign is an empty cell.
        fields = _split(text.rstrip("; \t").strip(), " +") if gaps else _words(text.rstrip("; \t"))
    while fields and not fields[-1]:
        fields.pop()
    return fields


def cell_number(field: str) -> Number | None:
    """That of a field, which may have a decimal comma."""
    return parse_number(field) or parse_number(field.replace(",", "."))


def split_lines(text: str, decimal_comma: bool, gaps: bool = False) -> Iterator[Line]:
    """The lines of a table. `gaps` is that of `split_fields`."""
    text = _SPREADSHEET_ERROR.sub("nan", text.translate(_LOOKALIKES))
    for line, whole in enumerate(text.split("\n"), 1):
        if not whole.strip(' \t\f,;|"{}[]-=+:`') or whole.startswith("```"):
            continue
        if len(whole) > MAX_LINE:
            raise fault(line, f"it is longer than {MAX_LINE:,} characters; put one sample a line")
        content, *comment = _COMMENT.split(whole, maxsplit=1)
        fields = split_fields(content, decimal_comma, gaps) if content.strip(' "') else []
        yield Line(line, content, fields, "".join(comment).lstrip("#%!/").removesuffix("*)"))


def check_commas(used: Sequence[tuple[int, str]], decimal: str | None) -> None:
    """Refuse a comma in these lines and fields unless it can only be a decimal comma."""
    commas = [
        (line, field) for line, field in used if cell_number(field) and not parse_number(field)
    ]
    points = [(line, field) for line, field in used if "." in field]
    if decimal == "comma" and points:
        raise fault(points[0][0], f"{points[0][1]!r} has a point, but --decimal is comma")
    if not commas or decimal == "comma":
        return
    line, field = commas[0]
    if decimal or points:
        raise fault(line, f"{field!r} has a comma among numbers with decimal points; remove it")
    if all(_THOUSANDS.fullmatch(field) for _, field in commas):
        raise fault(
            line,
            f"the comma in {field!r} may mark decimals or thousands; "
            "pass --decimal comma, or remove it",
        )
