"""Guides, changing masses, resistance, wind, current and waves against closed forms."""

import math

import numpy as np
import pytest
from vessel_models import RHO, G, Vessel, barge, body

import marinica as mr
from marinica.components import vessel as v


def build(parts, free=(), at=None, waves=None, **changes):
    return mr.build(Vessel(body=body(**changes), parts=parts, free=free, at=at, waves=waves))


def test_a_guide_drives_a_coordinate_and_gives_the_force():
    model = build({"water": v.AddedMass(masses=(9e5, 0, 0, 0, 0, 0))}, at={"surge": mr.sin(mr.time)})
    result = model.simulate(3)
    reaction = result[model.component.guide.reaction]
    assert reaction[:, 0] == pytest.approx(-5e6 * np.sin(result.time), abs=1)
    assert reaction[:, 2] == pytest.approx(4.1e6 * G)


@pytest.mark.parametrize(
    ("free", "at", "words"),
    [(["roll"], None, "'roll' is no coordinate"), ("heave", None, r"\['heave'\]"), (["yaw"], {"yaw": 1}, "both")],
)
def test_a_guide_names_what_is_wrong(free, at, words):
    with pytest.raises(mr.ModelError, match=words):
        build({}, free, at)


def test_a_settled_body_starts_in_balance():
    parts = {"hull": barge(), "cargo": v.PointMass(mass=41e3, centre=(0, -1, 4))}
    model = build(parts, ("heave", "heel"), settled=("heave", "heel"), start=(0, 0, -3, 0, 0, 0))
    result = model.simulate(20)
    gm = 4.04 / 2 + 20**2 / 12 / 4.04 - 4
    assert result["body.heel"] == pytest.approx(1 / 101 / gm, rel=1e-4)


def carrying(mass, centre, **changes):
    class Carrier(Vessel):
        def equations(self):
            yield self.parts["load"].mass == mass
            yield self.parts["load"].centre == centre

    return mr.build(Carrier(body=body(**changes), parts={"load": v.MovingMass()}, free=["surge"]))


def test_a_mass_walked_forward_pushes_a_free_body_back():
    result = carrying(9e5, [10 * (1 - mr.cos(mr.time)), 0, 4]).simulate(math.pi)
    assert result["body.surge"][-1] == pytest.approx(-20 * 0.9 / 5, rel=1e-5)


def test_mass_taken_on_from_rest_slows_a_coasting_body():
    result = carrying(1e5 * mr.time, 0, start_rates=(2, 0, 0, 0, 0, 0)).simulate(41)
    assert result["body.rates[0]"][-1] == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize(("draft", "speed", "area"), [(2, -0.5, 2940), (2, 0.5, 0), (5, 0.5, 2340), (5, -0.5, 2940)])
def test_drag_and_wall_friction_follow_the_published_laws(draft, speed, area):
    parts = {
        "drag": v.HeaveDrag(bottom_area=2940, deck_area=2340, deck_height=3, coefficient=1.1),
        "wall": v.WallFriction(girth=218, height=3, viscosity=1e-3, boundary_layer=0.02, coefficient=2),
    }
    model = build(parts, at={"heave": speed * mr.time - draft})
    start, parts = model.initial_state(), model.component.parts
    assert start[parts["drag"].port.force[2]] == pytest.approx(1.1 * RHO * area * speed * abs(speed) / 2)
    assert start[parts["wall"].port.force[2]] == pytest.approx(2 * 1e-3 * 218 * min(draft, 3) * speed / 0.02)


def test_a_beam_wind_heels_a_held_vessel_to_leeward():
    wind = v.Wind(speed=25, direction="90 deg", areas=(60, 300), coefficients=1.2, centre=(0, 0, 9))
    model = build({"hull": barge(), "wind": wind}, ("heave", "heel"), start=(0, 0, -4, 0, 0, 0))
    moment = 0.5 * 1.225 * 1.2 * 300 * 25**2 * 9
    assert model.steady_state()["body.heel"] == pytest.approx(-moment / (4.1e6 * G * (2 + 400 / 48 - 4)), rel=1e-3)


def test_a_current_carries_a_body_along():
    current = v.Current(speed=1.5, direction="90 deg", areas=(80, 200), centre=(0, 0, 2))
    result = build({"current": current}, ["sway"]).simulate(300)
    lag = 1.5 / (1 + 1.5 * RHO * 200 / 2 / 4.1e6 * result.time)
    assert result["body.rates[1]"] == pytest.approx(1.5 - lag, abs=1e-5)


@pytest.mark.parametrize("direction", [0, 0.7, math.pi / 2, 4])
def test_the_wave_load_is_the_pressure_summed_over_the_box(direction):
    waves = v.RegularWaves(height=2, period=7, direction=direction, phase=0.4)
    model = build({"load": v.BoxWaveLoad(length=50, breadth=20, draft=4)}, waves=waves)
    now = model.initial_state(time=1.3)
    frequency, (nodes, weights) = 2 * math.pi / 7, np.polynomial.legendre.leggauss(16)
    k, half, expected = frequency**2 / G, np.array([25, 10, 2]), np.zeros(6)

    def pressure(x, y, z):
        along = x * math.cos(direction) + y * math.sin(direction)
        return RHO * G * np.exp(k * (z - 4)) * np.cos(frequency * 1.3 + 0.4 - k * along)

    for axis, side in [(0, 1), (0, -1), (1, 1), (1, -1), (2, -1)]:
        points = np.insert(np.reshape(np.meshgrid(nodes, nodes), (2, -1)).T, axis, side, axis=1) * half + [0, 0, 2]
        sizes = np.outer(weights, weights).ravel() * half.prod() / half[axis]
        pushes = np.outer(-side * pressure(*points.T) * sizes, np.eye(3)[axis])
        expected += [*pushes.sum(axis=0), *np.cross(points, pushes).sum(axis=0)]
    assert now[model.component.parts["load"].force] == pytest.approx(expected, rel=1e-6, abs=1)
    assert now[model.component.waves.elevation(3, 4)] == pytest.approx(pressure(3, 4, 4) / (RHO * G))


def test_tabulated_forces_give_the_resonance_curve():
    load = v.TabulatedWaveLoad(frequencies=[0.5, 1.5], table=[[0, 0, 2e6j, 0, 0, 0], [0, 0, 4e6, 0, 0, 0]])
    parts = {"hull": barge(), "load": load, "damping": v.Damping(linear=(0, 0, 3e6, 0, 0, 0))}
    model = build(parts, ["heave"], waves=v.RegularWaves(height=1, period=2 * math.pi), start=(0, 0, -4, 0, 0, 0))
    result = model.simulate(times=np.linspace(60, 70, 21))
    response = 0.5 * (2e6 + 1e6j) / (RHO * G * 1000 - 4.1e6 + 3e6j)
    assert result["body.heave"] + 4 == pytest.approx((response * np.exp(1j * result.time)).real, abs=1e-4)


def test_irregular_waves_have_their_height_and_period_and_repeat_by_seed():
    def record(seed):
        waves = v.IrregularWaves(significant_height=3, peak_period=9, peakedness=1, seed=seed)
        model = build({}, waves=waves)
        return model.simulate(20000, points=20001)[model.component.waves.elevation()]

    surface = record(1)
    assert 4 * surface.std() == pytest.approx(3, rel=0.01)
    # Pierson-Moskowitz has a mean period of 0.772 peak periods; the cut at three peak frequencies adds 3%.
    spectrum, frequencies = abs(np.fft.rfft(surface)) ** 2, np.fft.rfftfreq(len(surface))
    assert spectrum.sum() / (spectrum @ frequencies) == pytest.approx(0.772 * 1.03 * 9, rel=0.02)
    assert (record(1) == surface).all()
    assert abs(np.corrcoef(record(2), surface)[0, 1]) < 0.3
