"""Values from an independent solver. `rtol` is the change between two of its grids."""

import json

import numpy as np
from places import DATA

_GROUPS = json.loads((DATA / "independent_values.json").read_text())


def rows(group):
    """The rows of a group, with `value` as a complex array and `sqrt_t` as a complex number."""
    found = []
    for row in _GROUPS[group]:
        converted = row | {"value": np.array([complex(*pair) for pair in row.get("value", ())])}
        if "sqrt_t" in row:
            converted["sqrt_t"] = complex(*row["sqrt_t"])
        found.append(converted)
    return found


def assert_matches(estimate, row, rtol):
    """The estimate has converged, and agrees with the row to the looser of the two tolerances."""
    assert np.all(estimate.converged)
    np.testing.assert_allclose(np.ravel(estimate.value), row["value"], rtol=max(rtol, row["rtol"]))
