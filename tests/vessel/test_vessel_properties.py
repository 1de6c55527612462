"""Laws that every vessel must keep."""

import numpy as np
import pytest
from hypothesis import given, settings
from vessel_models import RHO, G, loaded_barge, loadings

import marinica as mr

few = settings(max_examples=8)
MIRROR = np.array([1, -1, 1, -1, 1, -1])


def run(parameters, stop=12):
    return loaded_barge().simulate(stop, points=241, parameters=parameters, rtol=1e-9, atol=1e-10)


def damped(loading):
    damping = loaded_barge().component.parts["damping"]
    return {**loading, damping.linear: [1e5, 3e5, 2e6, 3e7, 4e8, 1e8], damping.quadratic: [1e4] * 3 + [1e8] * 3}


@few
@given(loadings())
def test_energy_is_conserved_without_damping(loading):
    ship, result = loaded_barge().component, run(loading)
    assert np.ptp(result[ship.energy]) < 1 + 1e-6 * result[ship.body.kinetic_energy].max()


@few
@given(loadings())
def test_damping_takes_energy_at_the_rate_that_it_states(loading):
    from scipy.integrate import simpson

    ship, result = loaded_barge().component, run(damped(loading))
    energy, power = result[ship.energy], result[ship.parts["damping"].dissipated_power]
    assert np.diff(energy).max() < 1
    assert energy[0] - energy[-1] == pytest.approx(simpson(power, x=result.time), rel=1e-3, abs=1)


@few
@given(loadings())
def test_a_free_body_keeps_its_momentum(loading):
    ship = loaded_barge().component
    result = run({**loading, ship.sea.gravity: 0, ship.parts["water"].masses: 0, ship.parts["tank"].content: 0}, 5)
    port, linear, angular = ship.body.port, 0, 0
    for mass in (ship.body, ship.parts["cargo"]):
        place = port.position_of(mass.centre)
        linear += mr.der(place) * mass.mass
        angular += place.cross(mr.der(place)) * mass.mass
    (kx, ky, kz), (yz, zx, xy) = ship.body.gyradii**2, -ship.body.products
    inertia = mr.Matrix([[kx, xy, zx], [xy, ky, yz], [zx, yz, kz]])
    angular += port.rotation @ (inertia @ port.angular_velocity) * ship.body.mass
    assert np.ptp(result[linear], axis=0) == pytest.approx(0, abs=1)
    assert np.ptp(result[angular], axis=0) == pytest.approx(0, abs=20)


@few
@given(loadings())
def test_the_mass_matrix_is_symmetric_and_positive(loading):
    model = loaded_barge()
    start, rows = model.initial_state(parameters=loading), 0
    for part in model.component.attachments:
        needed, accelerations = part.generalised_forces(part.port.q), mr.der(mr.der(part.port.q))
        rows += np.array([start[mr.gradient(force, accelerations)] for force in needed])
    assert rows == pytest.approx(rows.T, abs=1e-3)
    assert np.linalg.eigvalsh(rows).min() > 1e6


@few
@given(loadings())
def test_a_mirrored_vessel_moves_as_the_mirror_image(loading):
    ship = loaded_barge().component
    places = [part.centre for part in (ship.body, ship.parts["cargo"], ship.parts["water"])]
    signs = dict.fromkeys([*places, ship.parts["tank"].chambers[0].floor], MIRROR[:3])
    signs |= {ship.body.start: MIRROR, ship.body.start_rates: MIRROR, ship.body.products: MIRROR[3:]}
    mirrored = {key: value * signs.get(key, 1) for key, value in loading.items()}
    one, other = run(damped(loading), 5), run(damped(mirrored), 5)
    assert other[ship.body.port.q] == pytest.approx(one[ship.body.port.q] * MIRROR, abs=1e-6)


@few
@given(loadings())
def test_at_rest_buoyancy_balances_every_weight_in_force_and_moment(loading):
    from marinica.components.hulls import box_hull, immerse

    model = loaded_barge()
    ship = model.component
    tank = ship.parts["tank"]
    upright = {ship.body.start: [0, 0, -4, 0, 0, 0], ship.body.start_rates: 0, tank.content: 90}
    rest = run(damped(loading | upright), 300).final
    _, _, heave, heel, trim, _ = rest[ship.body.port.q]
    up = rest[ship.body.port.up]
    water = immerse(box_hull(50, 20, 7), -heave / up[2], heel, trim)
    slope = -up[:2] / up[2]
    shift = np.array([10, 6]) ** 2 / 12 * slope / 1.5
    liquid = rest[tank.chambers[0].floor] + [*shift, 0.75 + shift @ slope / 2]
    masses = np.array([rest[ship.body.mass], rest[ship.parts["cargo"].mass], 90 * RHO])
    centre = masses @ [rest[ship.body.centre], rest[ship.parts["cargo"].centre], liquid] / masses.sum()
    assert water.volume * RHO == pytest.approx(masses.sum(), rel=1e-6)
    assert np.cross(water.centre - [25, 0, 0] - centre, up) == pytest.approx(0, abs=1e-5)
    assert rest[tank.port.force[2]] == pytest.approx(90 * RHO * G, rel=1e-5)
