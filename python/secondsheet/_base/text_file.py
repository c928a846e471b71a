"""Users' text files, however their editors saved them."""

import codecs
import os
import re

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of most of its characters.
    for encoding, halves in (("utf-16-le", content[1::2]), ("utf-16-be", content[::2])):
        if 2 * halves.count(0) > len(halves):
            return encoding
    return "utf-8"


def read_text(path: str | os.PathLike[str], largest: int) -> str:
    """The text of a file of up to `largest` bytes, with plain line ends and no byte-order mark.

    Letters from a legacy code page become U+FFFD rather than a guess. That is harmless in a
    comment or a title, and an error in a number or a key.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file name, not {type(path).__name__}")
    with open(path, "rb") as file:
        content = file.read(largest + 1)
    if len(content) > largest:
        raise ValueError(f"{path} is larger than the limit of {largest:,} bytes")
    text = content.decode(_encoding(content), errors="replace")
    # Ctrl-Z ends a file under DOS.
    text = text.replace("\N{BYTE ORDER MARK}", "").rstrip("\0\x1a")
    if "\0" in text:
        raise ValueError(f"{path} is not a text file; save it as plain text")
    return re.sub(r"\r{1,2}\n|\r", "\n", text)
