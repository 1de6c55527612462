"""Laws that every docking must keep, on random docks and ships."""

import functools
import random

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import marinica as mr
from marinica.components.hulls import box_hull, immerse
from marinica.systems.dock import BallastPlant, DockedShip, FloatingDock

RHO, G = 1020.0, 9.80665
few = settings(max_examples=4, phases=[Phase.generate])


def keywords():
    return {"ballast": BallastPlant(grid=(3, 3)), "ship": DockedShip(keel_blocks=4, side_blocks=2)}


@functools.cache
def model():
    return mr.build(FloatingDock(**keywords()))


def between(low, high):
    return st.integers(0, 100).map(lambda step: low + (high - low) * step / 100)


@st.composite
def dockings(draw):
    """Parameters by name. The target may be beyond what the tanks can do, either way."""
    length, beam, deck = draw(between(50, 170)), draw(between(30, 50)), draw(between(3, 5))
    pontoon = RHO * length * beam * deck
    ship_mass, ship_length, ship_beam = draw(between(0.15, 0.4)) * pontoon, draw(between(0.7, 0.9)) * length, 0.4 * beam
    afloat = deck + 1 + ship_mass / (RHO * ship_length * ship_beam)
    deep, light = afloat + draw(between(0.3, 1)), draw(between(0.3, 0.9)) * deck
    start, target = draw(st.permutations([deep, light]))
    return {
        "hull.length": length,
        "hull.beam": beam,
        "hull.pontoon_height": deck,
        "hull.mass": draw(between(0.3, 0.4)) * pontoon,
        "ballast.tank_top": deep,
        "ballast.pump_flow": pontoon / RHO / 12000,
        "ship.mass": ship_mass,
        "ship.length": ship_length,
        "ship.beam": ship_beam,
        "ship.block_height": 1,
        "ship.centre": (draw(between(-0.005, 0.005)) * length, 0, 0.25 * ship_beam),
        "ship.offset": (draw(between(-0.02, 0.02)) * length, draw(between(-0.02, 0.02)) * beam),
        "start_draft": start,
        "target_draft": target,
    }


def run(parameters, built=None, stop=5000):
    return (built or model()).simulate(stop, points=1001, parameters=parameters, atol=1e-6, compiled=False)


@few
@given(dockings())
def test_a_docking_keeps_its_balances(parameters):
    dock, result = model().component, run(parameters)
    water_is_conserved_tanks_keep_their_range_and_blocks_never_pull(dock, result)
    forces_balance_at_every_connection_and_on_the_hull(dock, result)


def water_is_conserved_tanks_keep_their_range_and_blocks_never_pull(dock, result):
    volumes, capacities = result[dock.ballast.volumes], result.final[dock.ballast.capacities]
    from_the_sea = np.trapezoid(-result[dock.ballast.inlet.port.q], result.time)
    assert volumes[-1].sum() - volumes[0].sum() == pytest.approx(from_the_sea, abs=1e-3 * capacities.sum())
    assert (volumes >= -1e-6).all() and (volumes <= capacities).all()
    assert result[dock.ship.blocks.loads].min() >= 0
    assert result[dock.ship.blocks.load].max() > 0


def forces_balance_at_every_connection_and_on_the_hull(dock, result):
    hull, ship, weight = dock.hull, dock.ship, G * result.final["hull.mass"]
    on_ship = (ship.body.port, ship.buoyancy.port, ship.damping.port, ship.alignment.port, ship.blocks.ship)
    for ports in ((hull.port, dock.ballast.port, ship.dock), (*on_ship, ship.centring.ship)):
        assert sum(result[port.force] for port in ports) == pytest.approx(0, abs=1e-3 * weight)

    # Archimedes, from the exact geometry of the two hulls, against every weight.
    end = result.final
    boxes = [(box, hull.body.port) for box in hull.boxes] + [(ship.buoyancy, ship.body.port)]
    lifts = []
    for box, port in boxes:
        length, breadth, height = end[mr.Vector([box.length, box.breadth, box.height])]
        draft = -end[port.height_of(box.floor) / port.up[2]]
        water = immerse(box_hull(length, breadth, height), draft, *end[port.q[3:5]])
        lifts.append(
            RHO * water.volume * np.append(1, end[port.position_of(box.floor + water.centre - [length / 2, 0, 0])])
        )
    weights = [
        end[body.mass] * np.append(1, end[body.port.position_of(body.centre)]) for body in (hull.body, ship.body)
    ]
    for liquid in dock.ballast.liquids:
        volume = end[liquid.volume]
        weights.append(RHO * np.append(volume, end[liquid.port.rotation @ liquid.moment]))
    lift, load = np.sum(lifts, axis=0), np.sum(weights, axis=0)
    assert lift[0] == pytest.approx(load[0], rel=1e-4)
    # The liquids count as frozen here, which is right to a few centimetres for a nearly level dock.
    assert lift[1:3] / lift[0] == pytest.approx(load[1:3] / load[0], abs=0.03)
    assert end[dock.ballast.port.force[2]] == pytest.approx(
        RHO * G * end[dock.ballast.volumes.sum()], abs=1e-4 * weight
    )


@functools.cache
def shuffled_model():
    """The same dock with every component's equations, and the ports of each connection, in another order."""
    from marinica.components import vessel
    from marinica.systems.dock import control, hull, model, plant, ship, tanks

    chance = random.Random(1)

    def shuffled(items):
        items = list(items)
        return chance.sample(items, len(items))

    with pytest.MonkeyPatch.context() as patch:
        for module in (hull, model, plant, ship, tanks):
            patch.setattr(module, "connect", lambda *ports: mr.connect(*shuffled(ports)))
        kinds = (FloatingDock, BallastPlant, DockedShip, hull.DockHull, control.DraftController, vessel.Blocks)
        for blueprint in (kind._blueprint for kind in kinds):
            methods = [lambda self, own=own: shuffled(own(self)) for own in reversed(blueprint.equations)]
            patch.setattr(blueprint, "equations", methods)
        return mr.build(FloatingDock(**keywords()))


@settings(few, max_examples=2)
@given(dockings())
def test_the_order_of_equations_and_connections_does_not_matter(parameters):
    one, other = run(parameters, stop=1500), run(parameters, shuffled_model(), stop=1500)
    for name in ("hull.draft", "hull.heel", "hull.trim", "ballast.tanks[3].level"):
        assert other[name] == pytest.approx(one[name], abs=1e-4)
