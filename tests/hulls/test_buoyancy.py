import math

import numpy as np
import pytest
from hull_samples import block, u_dock

import marinica as mr
from marinica.components.hulls import (
    HullBuoyancy,
    box_hull,
    float_with_free_trim,
    hull_from_sections,
    hull_from_triangles,
    immerse,
    righting_levers,
    tanker_hull,
    wigley_hull,
)
from marinica.components.hulls.immersion import earth_axes
from marinica.components.hydraulics import Sea
from marinica.components.vessel import Attachment, Force, Guide, RigidBody

WEIGHT = 1025 * 9.80665
HULLS = {
    "tanker": tanker_hull(174.6, 26, 10, 14, 0.8),
    "dock": hull_from_triangles(u_dock()),
    "outrigger": hull_from_triangles(np.concatenate([block([0, -6, 0], [40, 0, 4]), block([8, 4, 1], [30, 6, 3])])),
}


class Held(mr.Component):
    buoyancy: HullBuoyancy
    pose: mr.VectorParameter = mr.VectorParameter(3, default=0)
    sea = Sea()
    guide = Guide(at={"heave": pose[0], "heel": pose[1], "trim": pose[2]})

    def equations(self):
        yield mr.connect(self.buoyancy.port, self.guide.port)


class Afloat(mr.Component):
    buoyancy: HullBuoyancy
    body: RigidBody
    sea = Sea()
    guide = Guide(free=("heave", "heel", "trim"))

    def equations(self):
        yield mr.connect(self.buoyancy.port, self.body.port, self.guide.port)


def held_at(model, draft, heel, trim):
    pose = [-draft * math.cos(heel) * math.cos(trim), heel, trim]
    return model.initial_state(parameters={f"pose[{index}]": value for index, value in enumerate(pose)})


@pytest.mark.parametrize(("name", "tolerance"), [("tanker", 0.003), ("dock", 0.004), ("outrigger", 0.02)])
def test_forces_match_the_exact_mesh_as_closely_as_stated(name, tolerance):
    hull = HULLS[name]
    model = mr.build(Held(buoyancy=HullBuoyancy(hull=hull)))
    buoyancy = model.component.buoyancy
    stated = buoyancy.accuracy
    assert stated.volume < tolerance
    assert stated.transverse_lever < tolerance * hull.beam / 4
    reach = np.array([hull.depth, 0.5, hull.depth / hull.length / 2.1])
    for draft, heel, trim in np.random.default_rng(1).uniform([0.4, -1, -1], 1, (20, 3)) * reach:
        exact, state = immerse(hull, draft, heel, trim), held_at(model, draft, heel, trim)
        _, _, heave, heeling, trimming, _ = state[buoyancy.port.force] / -WEIGHT
        ahead, aport, _ = earth_axes(heel, trim) @ (exact.centre - [(hull.stern + hull.bow) / 2, 0, 0])
        assert heave == pytest.approx(state[buoyancy.volume], rel=1e-9)
        assert heave == pytest.approx(exact.volume, rel=1.5 * stated.volume)
        assert heeling / heave / math.cos(trim) == pytest.approx(aport, abs=1.5 * stated.transverse_lever)
        assert -trimming / heave == pytest.approx(ahead, abs=1.5 * stated.longitudinal_lever)


def test_a_box_is_exact_upright_on_its_keel_and_dry():
    model = mr.build(Held(buoyancy=HullBuoyancy(hull=box_hull(50, 10, 6), origin=25)))
    for draft in (-1, 0, 0.01, 3, 6):
        lift = -held_at(model, draft, 0, 0)["buoyancy.port.force"][2]
        assert lift == pytest.approx(WEIGHT * 500 * max(draft, 0), rel=1e-6)


def test_a_loaded_tanker_rests_where_its_lever_vanishes_and_keeps_its_energy():
    hull, centre = HULLS["tanker"], (88, -0.3, 8.5)
    body = RigidBody(mass=1025 * 30000, centre=centre, gyradii=(9, 44, 44), start=(0, 0, -8, 0, 0, 0))
    model = mr.build(Afloat(buoyancy=HullBuoyancy(hull=hull, origin=0), body=body))
    rest, ship = model.steady_state(), model.component
    exact = float_with_free_trim(hull, 30000, centre, rest["body.heel"])
    assert rest["body.heel"] > 0.1
    assert righting_levers(hull, 30000, centre, [rest["body.heel"]]).levers[0] == pytest.approx(0, abs=0.003)
    assert rest[ship.buoyancy.draft] == pytest.approx(exact.draft, abs=0.005)
    assert rest["body.trim"] == pytest.approx(exact.trim, abs=1e-4)
    run = model.simulate(20)
    assert np.ptp(run[ship.body.energy + ship.buoyancy.energy]) < 1e-3 * run[ship.body.kinetic_energy].max()


@pytest.mark.parametrize(
    ("pose", "cause"),
    [((4.1, 0, 0), "max_draft"), ((1, 0.6, 0), "max_heel"), ((1, 0, -0.1), "max_trim"), ((3.5, 0.2, 0), "open top")],
)
def test_the_range_is_guarded(pose, cause):
    hull = hull_from_sections({0: [(4, 0), (4, 4)], 40: [(4, 0), (4, 4)]})
    model = mr.build(Held(buoyancy=HullBuoyancy(hull=hull)))
    held_at(model, 3.5, 0.1, 0)
    with pytest.raises(mr.SolverError, match=cause):
        held_at(model, *pose)


class Press(Attachment):
    force = mr.Input("N", "Downward force", min=-2e6, max=2e6, nominal=1e6)

    def forces(self):
        yield Force([-self.force], [mr.der(self.port.q[2])])


class Pressed(mr.Component):
    sea = Sea()
    force = mr.Input("N", min=-2e6, max=2e6, nominal=1e6)
    body = RigidBody(mass=1025 * 4 / 9 * 40 * 6 * 2, gyradii=(2, 10, 10), start=(0, 0, -2, 0, 0, 0))
    buoyancy = HullBuoyancy(hull=wigley_hull(40, 6, 2, 4), edges=80)
    guide = Guide(free=("heave",))
    press = Press()

    def equations(self):
        yield mr.connect(self.body.port, self.buoyancy.port, self.guide.port, self.press.port)
        yield self.press.force == self.force


def test_the_optimiser_lifts_a_hull_against_its_changing_waterplane():
    model = mr.build(Pressed())
    problem = mr.OptimalControl(model, duration=3)
    problem.minimize(problem.integral((model["force"] / 1e6) ** 2))
    problem.subject_to(problem.final(model["body.heave"]) == -1)
    problem.subject_to(problem.final(model["body.rates"][2]) == 0)
    solution = problem.solve()
    # The work done is the rise in potential energy: for Wigley's hull, V(T) = 2/3·L·B·(T²/2 − T³/12) up to 2 m.
    lost = 2 / 3 * 40 * 6 * ((2**3 - 1) / 6 - (2**4 - 1) / 48)
    work = np.trapezoid(-solution["force"], solution["body.heave"])
    assert work == pytest.approx(WEIGHT * (4 / 9 * 40 * 6 * 2 - lost), rel=0.03)
