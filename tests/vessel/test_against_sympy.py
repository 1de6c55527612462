"""The composed equations against Kane's method in sympy.physics.mechanics, which uses forces and no energies."""

import numpy as np
import pytest
import sympy
from sympy.physics import mechanics as me
from vessel_models import RHO, G

import marinica as mr
from marinica.components import vessel as v
from marinica.components.hydraulics import Sea

MASS, CENTRE, GYRADII, PRODUCTS = 4e6, (0.5, -0.2, 4.0), (6, 14, 15), (1.0, 3.0, -2.0)
CARGO, CARGO_AT, BOB, PIVOT, ROPE = 2e5, (12, 5, 8), 1e5, (-10, 3, 20), 9
DAMPING, DAMPED_AT, THRUST, THRUST_AT = (1e5, 2e5, 3e5, 4e7, 5e7, 6e7), (1, 2, 3), (3e5, 1e5, 0), (-25, 1, 1)
LENGTH, BEAM, DRAFT = 50, 20, 4


class Pendulum(v.Attachment):
    """A bob that swings athwartships on a rigid arm."""

    swing = mr.Variable("rad")
    swinging = mr.Variable("rad/s")

    def coordinates(self):
        return [self.swing]

    @mr.part
    def bob(self):
        return self.port.position_of(mr.Vector([0, mr.sin(self.swing), -mr.cos(self.swing)]) * ROPE + PIVOT)

    @mr.part
    def kinetic_energy(self):
        return BOB * (mr.der(self.bob) @ mr.der(self.bob)) / 2

    @mr.part
    def potential_energy(self):
        return BOB * G * self.bob[2]

    def equations(self):
        yield self.swinging == mr.der(self.swing)


class Thruster(v.Attachment):
    def forces(self):
        yield v.Force(THRUST, self.port.velocity_of(THRUST_AT))


class Ship(mr.Component):
    sea = Sea()
    body = v.RigidBody(mass=MASS, centre=CENTRE, gyradii=GYRADII, products=PRODUCTS)
    cargo = v.PointMass(mass=CARGO, centre=CARGO_AT)
    damping = v.Damping(linear=DAMPING, centre=DAMPED_AT)
    buoyancy = v.WallSidedBuoyancy(
        draft=DRAFT,
        displacement=RHO * LENGTH * BEAM * DRAFT,
        waterplane_area=LENGTH * BEAM,
        km=DRAFT / 2 + BEAM**2 / 12 / DRAFT,
        kml=DRAFT / 2 + LENGTH**2 / 12 / DRAFT,
    )
    pendulum = Pendulum()
    thruster = Thruster()

    def equations(self):
        parts = (self.body, self.cargo, self.damping, self.buoyancy, self.pendulum, self.thruster)
        yield mr.connect(*(part.port for part in parts))


def kanes_accelerations():
    q, u = me.dynamicsymbols("q:7"), me.dynamicsymbols("u:7")
    earth = me.ReferenceFrame("N")
    yawed = earth.orientnew("Y", "Axis", (q[5], earth.z))
    trimmed = yawed.orientnew("T", "Axis", (q[4], yawed.y))
    ship = trimmed.orientnew("S", "Axis", (q[3], trimmed.x))
    arm = ship.orientnew("A", "Axis", (q[6], ship.x))
    turning = (u[5] * earth.z + u[4] * yawed.y + u[3] * ship.x).express(ship)
    ship.set_ang_vel(earth, turning)
    arm.set_ang_vel(earth, turning + u[6] * ship.x)
    origin = me.Point("O")
    origin.set_vel(earth, u[0] * earth.x + u[1] * earth.y + u[2] * earth.z)

    def along(values):
        return sum((value * axis for value, axis in zip(values, ship, strict=True)), me.Vector(0))

    def fixed(place):
        point = origin.locatenew("P", along(place))
        point.v2pt_theory(origin, earth, ship)
        return point

    centre, cargo, pivot, damped = map(fixed, (CENTRE, CARGO_AT, PIVOT, DAMPED_AT))
    bob = pivot.locatenew("B", -ROPE * arm.z)
    bob.v2pt_theory(pivot, earth, arm)
    inertia = MASS * me.inertia(ship, *np.square(GYRADII), -PRODUCTS[2], -PRODUCTS[0], -PRODUCTS[1])
    bodies = [me.RigidBody("hull", centre, ship, MASS, (inertia, centre)), me.Particle("cargo", cargo, CARGO)]
    bodies.append(me.Particle("bob", bob, BOB))
    # The wet part of a box is a prism under a sloping plane, and Archimedes' force acts at its centroid.
    up = earth.z.to_matrix(ship)
    draft, pitch, roll = -q[2] / up[2], -up[0] / up[2], -up[1] / up[2]
    x, y = LENGTH**2 * pitch / 12 / draft, BEAM**2 * roll / 12 / draft
    buoyancy = RHO * G * LENGTH * BEAM * draft * earth.z
    loads = [(point, -mass * G * earth.z) for point, mass in ((centre, MASS), (cargo, CARGO), (bob, BOB))]
    loads += [(origin, buoyancy), (ship, along([x, y, (draft + x * pitch + y * roll) / 2]).cross(buoyancy))]
    loads += [(damped, -along(np.array(DAMPING[:3]) * list(damped.vel(earth).to_matrix(ship))))]
    loads += [(ship, -along(np.array(DAMPING[3:]) * list(turning.to_matrix(ship)))), (fixed(THRUST_AT), along(THRUST))]
    kane = me.KanesMethod(earth, q, u, [a.diff() - b for a, b in zip(q, u, strict=True)])
    kane.kanes_equations(bodies, loads)
    plain = dict(zip([*q, *u], sympy.symbols("s:14"), strict=True))
    both = [matrix.xreplace(plain) for matrix in (kane.mass_matrix, kane.forcing)]
    system = sympy.lambdify(list(plain.values()), both, cse=True)
    return lambda state: np.linalg.solve(*system(*state)).ravel()


def test_accelerations_agree_at_any_attitude_and_speed():
    expected, model = kanes_accelerations(), mr.build(Ship())
    ship = model.component
    q, rates = (
        mr.Vector([*ship.body.port.q, ship.pendulum.swing]),
        mr.Vector([*ship.body.rates, ship.pendulum.swinging]),
    )
    for state in np.random.default_rng(1).uniform(-0.6, 0.6, (10, 14)) - 4 * np.eye(14)[2]:
        start = model.initial_state(start={q: state[:7], rates: state[7:]})
        assert start[mr.der(rates)] == pytest.approx(expected(state), rel=1e-8, abs=1e-9)
