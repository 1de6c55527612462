"""The lifting components against closed forms."""

import math

import numpy as np
import pytest
from lift_samples import G

import marinica as mr
from marinica.components.hydraulics import Sea
from marinica.components.lifting import Alongside, Crane, ElasticRope, PointLoad, RigidLoad, RigidRope, Support
from marinica.components.vessel import Guide, RigidBody


class Ashore(mr.Component):
    """A crane on the ground, its tip at (10, 0, 10)."""

    sea = Sea()
    ground = Guide()
    crane = Crane(pivot=(0, 0, 0), boom_length=math.hypot(10, 10), boom_mass=3000, start_rope=8)
    rope: mr.Component = RigidRope(usual_tension=1000 * G)
    load = PointLoad(mass=1000, start=(10, 0, 2))
    slewing = mr.Input("rad/s", default=0)
    hoisting = mr.Input("m/s", default=0)

    def equations(self):
        yield mr.connect(self.ground.port, self.crane.port)
        yield mr.connect(self.crane.tip, self.rope.upper)
        yield mr.connect(self.rope.lower, self.load.port)
        yield mr.connect(self.slewing, self.crane.slew_rate)
        yield mr.connect(self.hoisting, self.crane.hoist_rate)
        yield self.rope.length == self.crane.rope


class OverQuay(Ashore):
    rope = ElasticRope(axial_stiffness=8e6, creep_time=0)
    quay = Support(centre=(10, 0, 2), radius=3, stiffness=1e7)

    def equations(self):
        yield mr.connect(self.ground.port, self.quay.port)
        yield mr.connect(self.load.port, self.quay.foot)


@pytest.fixture(scope="module")
def rigid():
    return mr.build(Ashore())


@pytest.fixture(scope="module")
def over_quay():
    return mr.build(OverQuay())


def test_a_load_on_a_rigid_rope_is_a_pendulum(rigid):
    assert rigid.linearize(rigid.initial_state(), inputs=[]).mechanical().periods == pytest.approx(
        [math.tau * math.sqrt(8 / G)] * 2
    )


def test_hoisting_adds_mass_times_acceleration_to_the_tension(rigid):
    result = rigid.simulate(2, inputs={"hoisting": ([0, 4], [0, 2])})
    assert result["rope.tension"][1:] == pytest.approx(1000 * (G + 0.5))
    assert result.final["load.position"] == pytest.approx([10, 0, 3], abs=1e-6)


def test_a_rigid_rope_stops_the_run_rather_than_push(rigid):
    with pytest.raises(mr.SolverError, match="would have to push"):
        rigid.simulate(2, inputs={"hoisting": ([0, 1, 1.1], [0, 0, -2])})


def test_the_drives_bear_the_booms_inertia_and_the_weights(rigid):
    result = rigid.simulate(1e-3, inputs={"slewing": ([0, 1], [0, 0.01])})
    slewing, luffing = result.final[rigid.component.crane.torques]
    assert slewing == pytest.approx(3000 * 10**2 / 3 * 0.01, rel=1e-4)
    assert luffing == pytest.approx(G * (3000 * 5 + 1000 * 10), rel=1e-4)


def test_a_weight_dropped_on_a_taut_rope_doubles_its_tension(over_quay):
    result = over_quay.simulate(0.2, points=2001, parameters={"quay.centre": (10, 0, 0)})
    assert result["rope.tension"].max() == pytest.approx(2000 * G, rel=1e-4)


def test_the_weight_passes_from_the_quay_to_the_rope(over_quay):
    settled = {"load.start": (10, 0, 2 - 1000 * G / 1e7), "crane.start_rope": 8.005, "rope.creep_time": 0.02}
    result = over_quay.simulate(30, parameters=settled, inputs={"hoisting": 1e-3})
    tension, load = result["rope.tension"], result["quay.load"]
    assert (tension[0], load[-1]) == (0, 0)
    assert tension + load == pytest.approx(1000 * G, rel=5e-3)


def test_friction_stops_a_sliding_load_and_the_patch_has_an_edge(over_quay):
    slack = {"load.start": (10, 0, 2 - 1000 * G / 1e7), "crane.start_rope": 50}
    stopped = over_quay.simulate(1, parameters=slack, start={"load.velocity": (2, 0, 0)})
    assert stopped.final["load.position[0]"] == pytest.approx(10 + 2**2 / (2 * 0.3 * G), abs=2e-3)
    fallen = over_quay.simulate(2, parameters=slack, start={"load.velocity": (6, 0, 0)})
    assert fallen.final["load.position[2]"] < 0


class Bifilar(mr.Component):
    sea = Sea()
    ground = Guide()
    load = RigidLoad(
        body=RigidBody(mass=1000, gyradii=(1, 3, 3), start=(0, 0, 1, 0, 0, 0)), lug_places=[(5, 0, 1), (-5, 0, 1)]
    )

    @mr.part
    def cranes(self):
        return [Crane(pivot=(x, 0, 10), boom_length=5, start_luff=0, start_rope=8) for x in (0, -10)]

    @mr.part
    def ropes(self):
        return [RigidRope(usual_tension=500 * G) for _ in range(2)]

    def equations(self):
        for crane, rope, lug in zip(self.cranes, self.ropes, self.load.lugs, strict=True):
            yield mr.connect(self.ground.port, crane.port)
            yield mr.connect(crane.tip, rope.upper)
            yield mr.connect(rope.lower, lug.point)
            yield rope.length == crane.rope


def test_a_load_on_two_cranes_yaws_as_a_bifilar_pendulum():
    model = mr.build(Bifilar())
    periods = np.array([mode.period for mode in model.linearize(model.initial_state()).modes])
    for expected in (math.tau * math.sqrt(8 / G), math.tau * 3 / 5 * math.sqrt(8 / G)):
        assert abs(periods - expected).min() < 1e-6


class Moored(mr.Component):
    aside: mr.Parameter = mr.Parameter("m", default=0)
    guide = Guide(at={"sway": aside})
    moorings = Alongside(offset=-10, spacing=60, line_stiffness=1e6, fender_stiffness=5e6, pretension=1e5)

    def equations(self):
        yield mr.connect(self.guide.port, self.moorings.port)


@pytest.mark.parametrize(("aside", "force"), [(0, 0), (-0.01, 2 * 6e4), (0.05, -2 * 1.5e5)])
def test_moorings_balance_and_the_fenders_let_go(aside, force):
    held = mr.build(Moored()).initial_state(parameters={"aside": aside})["guide.port.force"]
    assert held == pytest.approx([0, force, 0, 0, 0, 0], rel=5e-3, abs=1e-3)
