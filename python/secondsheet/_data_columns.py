"""Which columns of a data file hold z and f."""

import re
from collections.abc import Sequence

ROLES = ("z", "re_z", "im_z", "f", "re_f", "im_f", "skip")
_NODE_NAMES = {"z", "x", "t", "s", "e", "k", "p", "q", "w", "q2", "p2", "omega", "energy"}
_VALUE_NAMES = {"f", "y", "g", "fz", "fx", "value", "values"}
_ERROR = re.compile(r"(?:re|im)?(?:d[fy]|deltaf|err\w*|\w*err(?:or)?|std\w*|unc\w*)")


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


def _split(name: str) -> tuple[str, str]:
    """A column's name as ("re", "im" or "", the rest of its letters)."""
    words = re.findall(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|[^\W_]+", name)
    words = [word.lower() for word in words]
    for i, word in enumerate(words):
        if word in ("re", "real", "im", "imag", "imaginary"):
            return word[:2], "".join(words[:i] + words[i + 1 :]).replace("part", "")
    letters = "".join(words)
    if short := re.fullmatch(r"(re|im)(\w)|(\w)(re|im)|([zf])([ri])", letters):
        part = short[1] or short[4] or {"r": "re", "i": "im"}[short[6]]
        return part, short[2] or short[3] or short[5]
    return "", letters


def roles_from_header(names: Sequence[str]) -> list[str] | None:
    """The roles that a header's names spell out, or None if they leave any doubt."""
    # Each quantity is its name and its columns, by part.
    quantities: list[tuple[str, dict[str, int]]] = []
    for column, name in enumerate(names):
        part, rest = _split(name)
        row_label = column == 0 and not part and rest in ("", "i", "n", "index", "id", "row", "no")
        if len(names) > 2 and (row_label or _ERROR.fullmatch(rest)):
            continue
        for known, columns in quantities:
            if part and known == rest and not {part, ""} & set(columns):
                columns[part] = column
                break
        else:
            quantities.append((rest, {part: column}))
    if len(quantities) == 3 and [list(q[1]) for q in quantities[:2]] == [[""], [""]]:
        (x, first), (y, second) = quantities[:2]
        if (x, y) == ("x", "y") and len(quantities[2][1]) == 2:
            quantities[:2] = [("z", {"re": first[""], "im": second[""]})]
    if len(quantities) != 2:
        return None
    if quantities[0][0] in _VALUE_NAMES and quantities[1][0] in _NODE_NAMES:
        quantities.reverse()
    roles = ["skip"] * len(names)
    for letter, (_, columns) in zip("zf", quantities, strict=True):
        for part, column in columns.items():
            # A lone "Im G" is a real function of its own.
            roles[column] = f"{part}_{letter}" if len(columns) == 2 else letter
    return roles


def roles_from_shape(is_complex: Sequence[bool]) -> list[str] | None:
    """The roles of unnamed columns, given which are written as complex numbers, or None."""
    return {
        (False, False): ["z", "f"],
        (False, True): ["z", "f"],
        (True, False): ["z", "f"],
        (True, True): ["z", "f"],
        (False, False, True): ["re_z", "im_z", "f"],
        (False, False, False, False): ["re_z", "im_z", "re_f", "im_f"],
    }.get(tuple(is_complex))
