"""Released names, parameters and flags stay."""

from public_names import RECORD, public_names


def test_nothing_released_has_changed():
    assert set(RECORD.read_text("utf-8").splitlines()) - set(public_names()) == set()


def test_everything_public_is_recorded():
    assert set(public_names()) - set(RECORD.read_text("utf-8").splitlines()) == set()
