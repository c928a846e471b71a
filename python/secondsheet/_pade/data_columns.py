"""Which columns of a data file hold z, f and the errors of f."""

import re
from collections.abc import Sequence

import numpy as np

from .._base.errors import warn_accuracy
from .._base.number_text import Number
from .column_names import Name, hints_at_imaginary_axis, is_prose, parse_name, spellings
from .samples import LARGEST

ROLES = ("z", "re_z", "im_z", "f", "re_f", "im_f", "err", "skip")
_NODE_NAMES = {"z", "x", "t", "s", "e", "k", "p", "q", "w", "q2", "p2", "omega", "energy"}
_NODE_NAMES |= {"wn", "omegan", "nu", "freq", "frequency", "kappa", "sqrtt", "sqrts"}
_VALUE_NAMES = {"f", "y", "g", "value", "values"}
_ROW_LABELS = {"", "i", "n", "index", "id", "row", "no"}
# What programs call columns that have no names.
_PLACEHOLDER = re.compile(r"(?i)(?:col(?:umn)?|var|v|x|field|unnamed:?)[ _]?\d+")

Column = Sequence[Number | None]


def parse_roles(text: str) -> list[str]:
    """The roles in a list such as z,re_f,im_f."""
    roles = [role.strip().lower() for role in text.split(",")]
    for role in roles:
        if role not in ROLES:
            raise ValueError(f"--columns takes {', '.join(ROLES)}, not {role!r}")
    for name in "zf":
        parts = sorted(role for role in roles if role.endswith(name))
        if parts not in ([name], [f"re_{name}"], [f"im_{name}"], [f"im_{name}", f"re_{name}"]):
            raise ValueError(f"--columns needs either {name} or re_{name} and im_{name}, once")
    return roles


def _is_complex(column: Column) -> bool:
    return any(cell and cell.imag for cell in column)


def _can_be_errors(column: Column) -> bool:
    return all(cell and not cell.imag and 0 <= float(cell.real) <= LARGEST for cell in column)


def _quantities(names: Sequence[Name], columns: Sequence[int]) -> list[dict[str, int]]:
    """The columns of each quantity, by part."""
    quantities: list[dict[str, int]] = []
    for column in columns:
        name = names[column]
        for parts in quantities:
            known = names[min(parts.values())].quantity
            if name.part and known == name.quantity and not {name.part, ""} & set(parts):
                parts[name.part] = column
                break
        else:
            quantities.append({name.part: column})
    # The letters of complex analysis: z = x + iy and f = u + iv.
    for place, letters in enumerate(("xy", "uv")):
        pair = [parts[""] for parts in quantities[place : place + 2] if "" in parts]
        if len(columns) == 4 and [names[i].quantity for i in pair] == list(letters):
            quantities[place : place + 2] = [{"re": pair[0], "im": pair[1]}]
    return quantities


def _is_imaginary_node(name: Name) -> bool:
    """Whether it is iω, Im z or the like."""
    return name.imaginary_axis or (name.part == "im" and name.quantity in _NODE_NAMES)


def _errors(names: Sequence[Name]) -> list[int]:
    """The columns that are named as errors of something."""
    owners = {name.quantity for name in names if not name.error}
    errors = [
        i
        for i, name in enumerate(names)
        if name.error
        or name.quantity in ("df", "dy", "deltaf")
        or (
            i > 2
            and name.part
            and name.quantity == "d"
            and "d" not in (x.quantity for x in names[:3])
        )
        or (i > 0 and any(map(name.is_error_of, owners)))
    ]
    totals = [i for i, name in enumerate(names) if name.quantity in ("tot", "total")]
    return sorted({*errors, *(i for i in totals if errors and i > errors[0])})


def _errors_of_f(names: Sequence[Name], errors: Sequence[int], z: str, f: str) -> list[int]:
    """Those of `errors` that are absolute errors of f. A total stands for its parts."""
    own = [
        i
        for i in errors
        if not names[i].relative
        and (names[i].is_error_of(f) or not any(map(names[i].is_error_of, (z, "x", "z"))))
    ]
    return [i for i in own if names[i].quantity in ("tot", "total")] or own


def _roles_from_header(header: Sequence[str], columns: Sequence[Column]) -> list[str] | None:
    """The roles that a header's names spell out, or None if they leave any doubt."""
    if re.fullmatch(r"(?i)(\w+)r \1i (\w+)r \2i", " ".join(header)):
        return _roles_from_shape(columns)
    names = [parse_name(text) for text in header]
    used, errors = list(range(len(names))), _errors(names)
    if len(names) > 2 and not names[0].part and names[0].quantity in _ROW_LABELS:
        used.pop(0)
    quantities = _quantities(names, [i for i in used if i not in errors or len(names) == 2])
    if len(quantities) != 2:
        return None
    first, second = (names[min(parts.values())] for parts in quantities)
    node_is_second = second.quantity in _NODE_NAMES or second.imaginary_axis
    value_is_first = first.quantity in _VALUE_NAMES or (
        second.imaginary_axis and len(quantities[0]) == 2
    )
    if node_is_second and value_is_first:
        quantities.reverse()
        first, second = second, first
    roles = ["skip"] * len(names)
    for letter, parts in zip("zf", quantities, strict=True):
        for part, column in parts.items():
            roles[column] = f"{part}_{letter}" if len(parts) == 2 else letter
    # A column that is written as complex numbers already has its factor i.
    if "z" in roles and _is_imaginary_node(first):
        roles[roles.index("z")] = "z" if _is_complex(columns[roles.index("z")]) else "im_z"
    # On the real axis a lone "Im G" is a real function of its own.
    lone_imaginary = "f" in roles and second.part == "im" and "im_z" in roles
    if lone_imaginary and not _is_complex(columns[roles.index("f")]):
        roles[roles.index("f")] = "im_f"
    for column in _errors_of_f(names, errors, first.quantity, second.quantity):
        if roles[column] == "skip" and _can_be_errors(columns[column]):
            roles[column] = "err"
    return roles


def _roles_from_shape(columns: Sequence[Column]) -> list[str] | None:
    """The roles of unnamed columns, from their number and which are written as complex."""
    if len(columns) == 2:
        return ["z", "f"]
    return {
        (False, False, True): ["re_z", "im_z", "f"],
        (False, False, False, False): ["re_z", "im_z", "re_f", "im_f"],
    }.get(tuple(map(_is_complex, columns)))


def _look_like_errors(columns: Sequence[Column]) -> bool:
    """Whether the last two of four columns are small and positive beside a second that varies."""
    if len(columns) != 4 or not all(map(_can_be_errors, columns[2:])) or not all(columns[1]):
        return False
    x, f, *errors = (np.array([float(c.real) if c else 0 for c in column]) for column in columns)
    varied = len(set(x)) == len(x) > 3 and len(set(f)) > len(f) / 2
    return varied and bool(np.max(errors) < 0.3 * np.abs(f).max())


def _choices(width: int, numeric: Sequence[int]) -> str:
    """The likely readings of the `numeric` columns, each as the flag that selects it."""

    def flag(*roles: str) -> str:
        named = dict(zip(numeric, roles, strict=False))
        return "--columns " + ",".join(named.get(i, "skip") for i in range(width))

    if len(numeric) < 3:
        return f"{flag('z', 'f')} if the first is z itself, or {flag('im_z', 'f')} if z = iω"
    choices = [
        f"{flag('z', 're_f', 'im_f')} for real z",
        f"{flag('im_z', 're_f', 'im_f')} for z = iω (Matsubara frequencies)",
        f"{flag('z', 'f', 'err', 'err')} for real f with errors",
    ]
    if len(numeric) > 3:
        choices.append(f"{flag('re_z', 'im_z', 're_f', 'im_f')} for complex z")
    return ", ".join(choices[:-1]) + ", or " + choices[-1]


def _named_roles(
    above: Sequence[Sequence[str]], width: int, numeric: Sequence[int], columns: Sequence[Column]
) -> tuple[list[str] | None, list[str]]:
    """The roles by the nearest header that gives any, and its names or those of an unclear one."""
    unclear: list[str] = []
    for line in reversed(above):
        for words in spellings(line):
            if len(words) != width:
                continue
            header = [words[i] for i in numeric]
            if all(map(_PLACEHOLDER.fullmatch, header)):
                continue
            if roles := _roles_from_header(header, columns):
                return roles, header
            if not is_prose(header):
                unclear = unclear or header
        # A line that cannot be matched to the columns may still say that some are errors.
        if len(columns) > 2 and not is_prose(line) and any(parse_name(x).error for x in line):
            unclear = unclear or list(line)
    return None, unclear


def choose_roles(above: Sequence[Sequence[str]], table: Sequence[Column]) -> list[str]:
    """The role of each column of `table`, given the words of the lines `above` it.

    Where those leave a doubt, the error asks, and lists the likely answers.
    """
    numeric = [i for i, column in enumerate(table) if any(column)]
    columns = [table[i] for i in numeric]
    roles, header = _named_roles(above, len(table), numeric, columns)
    if roles is None and (not header or len(columns) == 2):
        roles = _roles_from_shape(columns)
        if roles and _look_like_errors(columns):
            warn_accuracy(
                "the four columns are read as re_z,im_z,re_f,im_f, but the last two look like "
                "errors; if they are, pass --columns z,f,err,err"
            )
    if roles is None:
        raise ValueError(
            f"it is not clear which of the {len(table)} columns hold z and f; "
            f"name them, as in {_choices(len(table), numeric)}"
        )
    named = dict(zip(numeric, roles, strict=True))
    all_roles = [named.get(i, "skip") for i in range(len(table))]
    if "z" in roles and not _is_complex(columns[node := roles.index("z")]):
        name = parse_name(header[node] if len(header) == len(roles) else "")
        hinted = (name.part == "im" and name.quantity) or any(
            hints_at_imaginary_axis(line)
            or any(_is_imaginary_node(parse_name(x)) for x in line[:1])
            for line in above
        )
        if hinted and name.part != "re" and header != roles:
            real = ",".join(all_roles)
            raise ValueError(
                "the lines above hint at imaginary z, such as Matsubara frequencies, but leave a "
                f"doubt; pass --columns {real.replace('z', 'im_z')} if z is i times its column, or "
                f"--columns {real} if z is real"
            )
    return all_roles
