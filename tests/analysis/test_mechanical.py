import math

import numpy as np
import pytest
from analysis_models import Duffing, G, Pendulum
from pytest import approx

import marinica as mr
from marinica.components.hydraulics import Sea
from marinica.components.vessel import AddedMass, Damping, Guide, RigidBody
from marinica.components.vessel.lagrange import Attachment, Force

SHIP, LOAD, SWAY, ROPE, HOOK, GM, GYRADIUS = 15e6, 4e5, 9e6, 25.0, 30.0, 2.2, 9.2


class HungLoad(Attachment):
    """A point mass on a rigid rope from a point above the ship's centre of gravity."""

    y, z = mr.Variable("m", guess=0), mr.Variable("m", guess=1 + HOOK - ROPE)
    pull = mr.Variable(guess=LOAD * G / ROPE)

    def coordinates(self):
        return [self.y, self.z]

    @mr.part
    def kinetic_energy(self):
        return LOAD * (mr.der(self.y) ** 2 + mr.der(self.z) ** 2) / 2

    @mr.part
    def potential_energy(self):
        return LOAD * G * self.z

    @mr.part
    def reach(self):
        return mr.Vector([self.y, self.z]) - self.port.position_of((0, 0, HOOK))[1:]

    def forces(self):
        yield Force([-self.pull], [mr.der(self.reach @ self.reach / 2)])

    def equations(self):
        yield self.reach @ self.reach == ROPE**2


class CraneShip(mr.Component):
    """Its origin is its centre of gravity, 8 m above the keel. It floats at 7 m with the load."""

    sea = Sea()
    hull = RigidBody(mass=SHIP, gyradii=(GYRADIUS, 30, 30), start=(0, 0, 1, 0, 0, 0))
    added = AddedMass(masses=(0, SWAY, 0, 0, 0, 0))
    damping = Damping(linear=(0, 1e5, 2e6, 3e7, 0, 0))
    guide = Guide(free=("sway", "heave", "heel"))
    load = HungLoad()

    @mr.part
    def buoyancy(self):
        return Upright()

    def equations(self):
        parts = (self.hull, self.added, self.damping, self.guide, self.load, self.buoyancy)
        yield mr.connect(*(part.port for part in parts))


class Upright(Attachment):
    @mr.part
    def potential_energy(self):
        heave, heel = self.port.q[2] - 1, self.port.q[3]
        return (SHIP + LOAD) * G * (GM * heel**2 / 2 - heave) + 2.5e7 * heave**2 / 2


@pytest.fixture(scope="module")
def ship():
    model = mr.build(CraneShip())
    return model, model.linearize()


def test_one_mass():
    form = mr.build(Duffing()).linearize().mechanical()
    assert form.coordinates == ["x"]
    assert [form.mass, form.damping, form.stiffness, form.forcing] == [approx(np.array([[v]])) for v in (2, 0.4, 8, 1)]
    assert form.periods == approx([math.pi])


def test_a_constraint_gives_stiffness():
    form = mr.build(Pendulum()).linearize().mechanical()
    assert (form.mass[0, 0], form.stiffness[0, 0], form.forcing[0, 0]) == approx((3, 3 * G / 2, 3 * G / 2))


def test_a_ship_with_a_rigid_rope_has_the_matrices_of_its_energies(ship):
    model, linear = ship
    across, down = model.component.load.reach
    form = linear.mechanical(["hull.sway", "hull.heel", mr.atan2(across, -down), "hull.heave"])
    sideways = np.array([1, -HOOK, ROPE, 0])
    mass = np.diag([SHIP + SWAY, SHIP * GYRADIUS**2, 0, SHIP + LOAD]) + LOAD * np.outer(sideways, sideways)
    stiffness = np.diag([0, (SHIP + LOAD) * G * GM - LOAD * G * HOOK, LOAD * G * ROPE, 2.5e7])
    assert len(linear.states) == 8 and "load.z" not in linear.states and form.held == []
    assert form.mass == approx(mass, rel=1e-9, abs=1e-3)
    assert form.stiffness == approx(stiffness, rel=1e-9, abs=1e-3)
    assert form.damping == approx(np.diag([1e5, 3e7, 0, 2e6]), abs=1e-3)
    assert form.B_own + form.B_mutual == approx(np.linalg.solve(mass, stiffness), abs=1e-9)
    assert not form.A_mutual.diagonal().any() and form.A_own.diagonal() == approx(form.A.diagonal())
    assert form.periods[-1] == math.inf
    assert stiffness @ form.shapes == approx(mass @ form.shapes * form.frequencies**2, abs=1e-2)


def test_coordinates_that_are_left_out_are_held(ship):
    form = ship[1].mechanical(["load.y"])
    assert form.held == ["hull.sway", "hull.heave", "hull.heel"]
    assert form.periods == approx([2 * math.pi * math.sqrt(ROPE / G)])


def test_coupled_equations_pair_with_their_coordinates_in_any_order():
    class Coupled(mr.Component):
        a, b, level = mr.Variable(), mr.Variable(), mr.Variable()

        def equations(self):
            a2, b2 = mr.der(mr.der(self.a)), mr.der(mr.der(self.b))
            yield -7 * self.b == 3 * a2 + 10 * b2
            yield a2 + 3 * b2 + 2 * self.a == self.level
            yield mr.der(self.level) == -self.level

    form = mr.build(Coupled()).linearize().mechanical()
    assert form.mass == approx(np.array([[1, 3], [3, 10]])) and form.stiffness == approx(np.diag([2, 7]))
    assert form.held == ["level"]


def test_masses_that_the_equations_do_not_show_are_refused():
    class PerUnitMass(mr.Component):
        x, square = mr.Variable("m"), mr.Parameter("1/s^2", default=-4)

        def equations(self):
            yield mr.der(mr.der(self.x)) == -self.square * self.x

    form = mr.build(PerUnitMass()).linearize().mechanical()
    assert form.B[0, 0] == -4 and math.isnan(form.periods[0])
    with pytest.raises(mr.ModelError, match="do not show the masses of x"):
        form.mass  # noqa: B018


@pytest.mark.parametrize("names", [["hull.trim"], ["hull.heave", "load.z"], ["hull.heel", "hull.rates[3]"]])
def test_dependent_coordinates_are_refused(ship, names):
    with pytest.raises(mr.ModelError, match="cannot be a coordinate"):
        ship[1].mechanical(names)
