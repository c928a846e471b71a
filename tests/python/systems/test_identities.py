"""What holds without a reference, for seeded models in MeV with light exchanges."""

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import Exchange

HADRONS = 495.6, 939.0, 1116.0, 1232.0, 1869.7


class Scalars:
    def __init__(self, rng):
        self.masses, self.c = rng.choice(HADRONS, 2, replace=False), rng.uniform(0.05, 0.6)
        self.labels = {}

    def exchange(self, mass, factor):
        return Exchange(mass=mass, c=factor * self.c)

    def model(self, exchanges):
        return ss.Model(exchanges=exchanges, masses=self.masses, units="MeV")


class Channels(Scalars):
    def __init__(self, rng):
        lighter = rng.uniform(900, 1200)
        self.masses = [(lighter, 939), (lighter + rng.uniform(60, 120), 939)]
        between = rng.uniform(0.05, 0.1)
        self.c = np.array([[rng.uniform(0.05, 0.3), between], [between, rng.uniform(0.3, 0.5)]])
        self.labels = {}

    def model(self, exchanges):
        return ss.CoupledChannels(self.masses, exchanges, units="MeV")


class Fermions(Scalars):
    def __init__(self, rng):
        self.c, self.labels = rng.uniform(0.03, 0.12), {"wave": "1S0"}

    def exchange(self, mass, factor):
        return Exchange(mass=mass, c=factor * self.c, cutoff=1500, coupling="scalar")

    def model(self, exchanges):
        return ss.Fermions(exchanges, masses=(939, 939), units="MeV")


class FermionScalar(Scalars):
    def __init__(self, rng):
        self.c, self.labels = rng.uniform(0.05, 0.3), {"wave": "S1/2"}

    def exchange(self, mass, factor):
        return Exchange(mass=mass, c=factor * self.c, cutoff=1500)

    def model(self, exchanges):
        return ss.FermionScalar(exchanges, masses=(939, 495.6), units="MeV")


def s_wave(model, k, **options):
    """S of the lightest channel."""
    if hasattr(model, "s_matrix"):
        return model.s_matrix(k, **options).value[:, 0, 0]
    half = sum(np.hypot(k, mass / model.unit) for mass in model.masses) / 2
    return 1 + 1j * k / (8 * np.pi * half) * model.partial_wave(1j * half, **options).value.conj()


def cases(kinds, seeds):
    return pytest.mark.parametrize(
        ("kind", "seed"), [(kind, seed) for kind in kinds for seed in range(seeds)]
    )


def drawn(kind, seed):
    rng = np.random.default_rng(seed)
    family = kind(rng)
    return family, family.exchange(rng.uniform(200, 400), 1)


@cases([Scalars, Channels, Fermions, FermionScalar], 2)
def test_an_idle_exchange_changes_nothing(kind, seed):
    family, acting = drawn(kind, seed)
    idle = [[family.exchange(138, 0)], [family.exchange(138, 1), family.exchange(138, -1)]][seed]
    plain, padded = family.model([acting]), family.model([*idle, acting])
    options = family.labels | {"rtol": 1e-4}
    np.testing.assert_allclose(
        padded.phase_shift([0, 0.1], **options), plain.phase_shift([0, 0.1], **options), atol=2e-4
    )
    found, expected = (
        [pole.sqrt_t for pole in model.poles(sheet=2, window=((0, 0), (0.995, 1)), **options)]
        for model in (padded, plain)
    )
    assert found == pytest.approx(expected, rel=1e-4)


@cases([Scalars, Channels, Fermions, FermionScalar], 1)
def test_the_phase_follows_s_on_a_dense_grid(kind, seed):
    family, exchange = drawn(kind, seed)
    model, options = family.model([exchange]), family.labels | {"rtol": 1e-3}
    k = np.linspace(0, 0.4, 100 if kind is Channels else 25)
    s = s_wave(model, k, **options)
    followed = np.unwrap(np.angle(s)) / 2
    assert np.abs(np.diff(followed)).max() < 1.3
    start, end = model.phase_shift(k[[0, -1]], **options).value.real
    assert end - start == pytest.approx(followed[-1], abs=5e-3)


@cases([Scalars, Channels, FermionScalar], 2)
def test_the_phase_starts_at_pi_for_each_bound_state(kind, seed):
    family, exchange = drawn(kind, seed)
    model = family.model([exchange]).replace(c=np.max(family.c) * 2 if kind is not Channels else 2)
    options = family.labels | {"rtol": 1e-3}
    states = model.poles(sheet=1, window=((0, 0), (0, 1)), **options)
    assert model.phase_shift(0, **options).value.real == pytest.approx(np.pi * len(states))


@cases([Scalars, Channels], 2)
def test_a_total_is_at_least_its_parts(kind, seed):
    family, exchange = drawn(kind, seed)
    model = family.model([exchange])
    parts = sum(float(model.cross_section(0.2, l=l, rtol=1e-4)) for l in range(4))
    assert 0.9998 < float(model.cross_section(0.2, rtol=1e-4)) / parts < 1.02


def test_a_total_holds_the_wave_that_resonates_behind_its_barrier():
    free = ss.Model(beta=2, identical=False)
    peak = complex(free.inverse_eigenvalues(1j * np.hypot(1, 0.3), l=4, rtol=1e-13))
    model = free.replace(c=peak.real + 5 * peak.imag)
    parts = [float(model.cross_section(0.3, l=l, rtol=1e-2)) for l in range(6)]
    assert parts[3] < 1e-3 * parts[4]
    assert float(model.cross_section(0.3, rtol=1e-2)) == pytest.approx(sum(parts), rel=1e-2)


@cases([Scalars, Channels], 1)
def test_the_table_of_a_trajectory_agrees_with_a_direct_solve(kind, seed):
    family, _ = drawn(kind, seed)
    model = family.model([family.exchange(300, 4)])
    window = {"sheet": 1, "window": ((0, 0), (0, 1)), "rtol": 1e-6}
    name, value = ("mass_1_1", 950) if kind is Channels else ("mass_1", 1000)
    followed = model.table(model.trajectory(model.poles(**window)[0], **{name: [value]}, rtol=1e-6))
    scanned = ss.scan(model, "poles", **{name: [value]}, sheet=1, count=1, rtol=1e-6)
    unit = (value + (939 if kind is Channels else family.masses[1])) / 2
    direct = 2 * unit * scanned.value.item().imag
    assert float(followed["mass [MeV]"][0]) == pytest.approx(direct, rel=1e-5)
