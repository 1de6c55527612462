"""What must hold for any load in any pose."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lift_samples import PAIR, TANKS, G, lift_case

import marinica as mr
from marinica.components.vessel import COORDINATES
from marinica.systems.heavy_lift import formulas
from marinica.systems.heavy_lift.layout import Layout
from marinica.systems.heavy_lift.model import LoadedShip, WorkingShip
from marinica.systems.heavy_lift.statics import Statics

UNDAMPED = {"roll_damping": 0, "heave_damping": 0}


def mechanisms(ship):
    liquids = ship.tanks.liquids if ship.tanks else []
    return [ship.hull, ship.buoyancy, ship.added, *ship.cranes, *ship.ropes, *ship.bodies, *liquids]


@pytest.fixture(scope="module")
def two_loads():
    return mr.build(LoadedShip(layout=Layout(lift_case(PAIR, anti_heeling=TANKS))))


@settings(max_examples=15)
@given(slews=st.tuples(*[st.floats(-3, 3)] * 2), luff=st.floats(0.3, 1.3), transfer=st.floats(-40, 40))
def test_ship_ballast_and_loads_balance_in_force_and_moment(two_loads, slews, luff, transfer):
    """Against the weights' places and the wall-sided centre of buoyancy, summed by hand in the ship's axes."""
    ship, layout = two_loads.component, two_loads.component.layout
    pose, tanks = np.array([(slew, luff, 15) for slew in slews]), layout.tanks
    rest = two_loads.initial_state(parameters=ship.placed(pose, transfer))
    up = rest[ship.hull.port.up]
    slopes, area = -up[:2] / up[2], tanks.length * tanks.breadth  # of a level surface
    weights = [(rest[ship.hull.mass], rest[ship.hull.centre])]
    weights += [*zip(layout.loads, layout.tips(pose), strict=True)]
    weights += [*zip(layout.boom_masses, layout.boom_centres(pose), strict=True)]

    def wedged(volume, middle, inertias):
        return np.array(middle) + [*(inertias * slopes), inertias @ slopes**2 / 2] / np.float64(volume)

    for side in (1, -1):
        volume = tanks.volume / 2 - side * transfer
        inertias = area * np.array([tanks.length, tanks.breadth]) ** 2 / 12
        weights.append((1025 * volume, wedged(volume, (0, side * 9.5, volume / area / 2 - 8), inertias)))
    mass = sum(each for each, _ in weights)
    gravity = sum(each * place for each, place in weights) / mass

    layer = -rest[ship.hull.heave] / up[2] + 1
    volume = layout.volume + 2500 * layer
    upright = (layout.volume * (layout.kb - 8) + 2500 * layer * (layer / 2 - 1)) / volume
    radii = np.array([rest[ship.buoyancy.kml], rest[ship.buoyancy.km]]) - (layout.kb - 8)
    buoyancy = wedged(volume, (0, 0, upright), radii * layout.volume)
    assert mass == pytest.approx(15.1e6)
    assert 1025 * volume == pytest.approx(mass, rel=1e-8)
    assert np.cross(buoyancy - gravity, up) == pytest.approx([0, 0, 0], abs=1e-6)
    assert [rest[rope.tension] for rope in ship.ropes] == pytest.approx(G * layout.loads)


@pytest.fixture(scope="module")
def elastic():
    return mr.build(WorkingShip(layout=Layout(lift_case(ship=UNDAMPED)), free=COORDINATES, settled=False))


@settings(max_examples=8)
@given(aside=st.floats(-3, 3), upward=st.floats(2, 6), creep=st.sampled_from([0.0, 0.02, 1.0]))
def test_a_rope_never_pushes(elastic, aside, upward, creep):
    start, rope = {"loads[0].velocity": (0, aside, upward)}, elastic.component.ropes[0]
    result = elastic.simulate(3, start=start, parameters={rope.creep_time: creep}, rtol=1e-4, atol=1e-5)
    slack, on_load = result[rope.strain] < 0, -result[rope.lower.force]
    assert slack.any()
    assert result[rope.tension].max() > 1e5 * G
    assert (on_load[slack] == 0).all()
    assert (on_load * result[rope.span]).sum(axis=1).max() <= 1e-6


@pytest.mark.parametrize("kind", ["cargo on rigid ropes", "rope that goes slack"])
def test_energy_is_conserved_with_the_cranes_locked(elastic, kind):
    if kind == "rope that goes slack":
        model, arguments = (
            elastic,
            {"start": {"loads[0].velocity": (1, 1, 3)}, "parameters": {"ropes[0].creep_time": 0}},
        )
    else:
        layout = Layout(lift_case(PAIR, UNDAMPED, cargo={}, anti_heeling=TANKS))
        model = mr.build(LoadedShip(layout=layout, free=COORDINATES, settled=False))
        arguments = {"start": {"hull.rates": (0, 0, 0.1, 0.02, 0.002, 0), "cargo.body.rates[1]": 1}}
    result = model.simulate(8, rtol=1e-8, atol=1e-9, **arguments)
    parts = mechanisms(model.component)
    energy, kinetic = (sum(result[getattr(each, name)] for each in parts) for name in ("energy", "kinetic_energy"))
    assert np.ptp(energy) < 1e-4 * np.ptp(kinetic)


@settings(max_examples=4)
@given(gm=st.floats(1, 4), outreach=st.floats(10, 30), slew=st.floats(0.5, 2.5))
def test_the_heel_tends_to_the_formula_as_the_load_shrinks(gm, outreach, slew):
    errors = []
    for load in (4e4, 4e3):
        layout = Layout(lift_case([{"load": load, "outreach": outreach, "slew": slew}], {"gm": gm}))
        h1 = formulas.loaded_gm(layout, [30])
        formula = math.atan(-load * outreach * math.sin(slew) / ((15e6 + load) * h1))
        errors.append(abs(Statics(layout).at_rest(layout.pose)["hull.heel"] / formula - 1))
    assert errors[1] < min(errors[0] / 50, 5e-4)
