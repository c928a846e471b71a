"""The output of a command, as tables, CSV or strict JSON."""

import json
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.estimate import Estimate, parts
from .._base.tables import Absent, Row, aligned, cell_text, column_names, csv_text


def _plain(item: Any) -> Any:
    if isinstance(item, Estimate):
        return _plain(parts(item))
    if isinstance(item, np.ndarray | np.generic):
        return _plain(item.tolist())
    if isinstance(item, Mapping):
        return {key: _plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(value) for value in item]
    if isinstance(item, complex):
        return [_plain(item.real), _plain(item.imag)]
    if isinstance(item, Absent) or (isinstance(item, float) and not math.isfinite(item)):
        return None
    return item


def json_text(document: Any) -> str:
    """With complex numbers as [re, im], and null for what is not finite."""
    return json.dumps(_plain(document), allow_nan=False)


@dataclass
class Report:
    """What a command has to say. Its runs for several values of a flag share one table."""

    labels: Row = field(default_factory=dict)
    """Those of the present run."""
    documents: list[Any] = field(default_factory=list)
    parts: list[str | tuple[list[str], list[list[object]]]] = field(default_factory=list)

    def json(self, document: Any) -> None:
        """Add a document, or a list of records."""
        if self.labels:
            records = document if isinstance(document, list) else [document]
            self.documents = self.documents or [[]]
            self.documents[0] += [dict(self.labels) | record for record in records]
        else:
            self.documents.append(document)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """Add rows, to the table with this header if there is one."""
        labels = {name: own for name, own in self.labels.items() if name not in header}
        names, lines = [*labels, *header], [[*labels.values(), *row] for row in rows]
        for part in self.parts:
            if self.labels and isinstance(part, tuple) and part[0] == names:
                part[1].extend(lines)
                return
        self.parts.append((names, lines))

    def records(self, rows: list[Row], as_json: bool) -> None:
        """Add rows that name their columns."""
        if as_json:
            self.json(rows)
        else:
            names = column_names(rows)
            self.table(names, [[row.get(name) for name in names] for row in rows])

    def note(self, text: str = "") -> None:
        """Add a line of text."""
        label = ", ".join(f"{name} = {cell_text(own)}" for name, own in self.labels.items())
        if text.strip() or not label:
            self.parts.append(f"{label}: {text.strip()}" if label else text)

    def rows(self) -> list[Row]:
        """Those of all the tables."""
        tables = [part for part in self.parts if isinstance(part, tuple)]
        return [dict(zip(names, line, strict=True)) for names, lines in tables for line in lines]

    def show(self, as_csv: bool) -> None:
        """Print it. With CSV, the notes go to standard error."""
        for document in self.documents:
            print(json_text(document))
        if self.documents:
            return
        if as_csv:
            print(csv_text(self.rows()), end="")
        for part in self.parts:
            if not as_csv:
                print(part if isinstance(part, str) else aligned([part[0], *part[1]]))
            elif isinstance(part, str) and part.strip() and sys.stderr is not None:
                print(part.strip(), file=sys.stderr)
