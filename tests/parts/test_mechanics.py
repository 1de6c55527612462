"""Masses, springs, contact and friction against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import marinica as mr
from marinica.components.mechanics import Contact, Damper, Fixed, Force, Friction, Mass, Spring


class Rig(mr.Component):
    """A pushed mass with links in parallel to the ground."""

    links: list
    mass: Mass
    ground = Fixed()
    push = Force()
    force = mr.Input("N", default=0)

    def equations(self):
        yield mr.connect(self.force, self.push.force)
        yield mr.connect(self.ground.flange, *(link.a for link in self.links))
        yield mr.connect(self.mass.flange, self.push.flange, *(link.b for link in self.links))


@pytest.fixture(scope="module")
def ball():
    return mr.build(Rig(links=[Contact(stiffness=1e4)], mass=Mass(mass=1, start_position=1)))


def test_a_damped_oscillator():
    rig = Rig(links=[Spring(stiffness=50, free_length=1), Damper(damping=12)], mass=Mass(mass=2, start_position=2))
    result = mr.build(rig).simulate(3, rtol=1e-8)
    t = result.time
    assert result["mass.position"] == pytest.approx(1 + np.exp(-3 * t) * (np.cos(4 * t) + 0.75 * np.sin(4 * t)))


def test_an_undamped_contact_returns_the_energy(ball):
    result = ball.simulate(5, inputs={"force": -10}, rtol=1e-9)
    x, v = result["mass.position"], result["mass.velocity"]
    assert v**2 / 2 + 10 * x + 5e3 * np.minimum(x, 0) ** 2 == pytest.approx(10, rel=1e-5)


@given(damping=st.floats(20, 2000))
def test_a_damped_contact_never_pulls_and_ends_carrying_the_weight(ball, damping):
    result = ball.simulate(30, points=20001, inputs={"force": -10}, parameters={"links[0].damping": damping})
    assert result["links[0].tension"].max() <= 0
    assert result["mass.position"][-1] == pytest.approx(-1e-3, rel=1e-3)


def test_friction_takes_equal_steps_from_each_swing_and_then_sticks():
    rig = Rig(links=[Spring(stiffness=1), Friction(sliding=1)], mass=Mass(mass=1, start_position=8.5))
    result = mr.build(rig).simulate(times=math.pi * np.array([1, 2, 3, 4, 1000]), rtol=1e-9)
    assert result["mass.position"] == pytest.approx([-6.5, 4.5, -2.5, 0.5, 0.5], abs=1e-6)
    assert result["links[1].tension"][-1] == pytest.approx(-0.5)


def test_friction_holds_until_the_breakaway_force():
    rig = Rig(links=[Friction(sliding=3, breakaway=5)], mass=Mass(mass=2))
    result = mr.build(rig).simulate(times=[4.99, 7], inputs={"force": ([0, 10], [0, 10])})
    assert result["mass.velocity"] == pytest.approx([0, (4**2 - 2**2) / 4], abs=1e-6)


@pytest.mark.parametrize("speed", [3, -3])
def test_a_thrown_mass_slides_to_a_stop(speed):
    result = mr.build(Rig(links=[Friction(sliding=3)], mass=Mass(mass=2, start_velocity=speed))).simulate(10)
    assert result["mass.position"][-1] == pytest.approx(speed * abs(speed) / 3)
