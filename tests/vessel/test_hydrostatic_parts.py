"""Buoyancy and free surfaces against the exact geometry of a clipped mesh."""

import functools
import math

import numpy as np
import pytest
from hypothesis import example, given
from vessel_models import RHO, FilledTank, G, Vessel, barge, between, body

import marinica as mr
from marinica.components import vessel as v
from marinica.components.hulls import box_hull, float_at, immerse
from marinica.components.hulls.immersion import earth_axes


def held(part):
    class Rig(Vessel):
        place = mr.VectorParameter(3, default=0)

        @mr.part
        def guide(self):
            return v.Guide(at=dict(zip(("heave", "heel", "trim"), self.place, strict=True)))

    model = mr.build(Rig(body=body(mass=0), parts={"only": part}))

    def forces(place, **parameters):
        """The upward force and the moments for heel and trim, as volumes of water."""
        only = model.component.parts["only"]
        given = {"place": place} | {getattr(only, name): value for name, value in parameters.items()}
        return -model.initial_state(parameters=given)[only.port.force[2:5]] / (RHO * G)

    return forces


def lift(water, middle):
    """The same three figures for an upward force at the centre of a volume."""
    ahead, aport, _ = earth_axes(water.heel, water.trim) @ (water.centre - [middle, 0, 0])
    return water.volume * np.array([1, aport * math.cos(water.trim), -ahead])


@functools.cache
def box_forces():
    return held(barge())


@functools.cache
def tank_forces():
    return held(FilledTank(chambers=[v.Box(length=10, breadth=6, height=3)], content=0))


@given(between(-2, 10), between(-1.2, 1.2), between(-0.5, 0.5))
@example(4, 0, 0)
@example(7, 0.1, 0)
@example(7.2, 0.05, 0.02)
def test_a_box_is_exact_with_its_deck_wet_or_its_bottom_dry(draft, heel, trim):
    found = box_forces()([-draft * math.cos(heel) * math.cos(trim), heel, trim])
    water = immerse(box_hull(50, 20, 7), draft, heel, trim)
    # A level face within a millimetre of the water is rounded off.
    rounded = max(abs(heel), abs(trim)) < 0.01 and min(abs(draft), abs(draft - 7)) < 0.4
    assert found == pytest.approx(lift(water, 25), abs=5 if rounded else 0.05)


@given(between(1, 179), between(-0.15, 0.15), between(0, 1).map(round))
@example(3, 0.1, 0)
@example(178, 0.1, 1)
def test_liquid_is_exact_in_heel_or_in_trim_also_as_a_wedge(volume, angle, axis):
    heel, trim = (angle, 0) if axis else (0, angle)
    liquid = float_at(box_hull(10, 6, 3), volume, heel, trim)
    assert tank_forces()([0, heel, trim], content=volume) == pytest.approx(-lift(liquid, 5), abs=1e-6)


def test_empty_and_full_tanks_have_no_free_surface():
    assert tank_forces()([0, 1e-6, 0], content=0) == pytest.approx([0, 0, 0], abs=1e-12)
    assert tank_forces()([0, 1e-6, 0], content=180)[1] == pytest.approx(180 * 1.5e-6)
    assert tank_forces()([0, 1e-6, 0], content=90)[1] == pytest.approx((90 * 0.75 + 10 * 6**3 / 12) * 1e-6)


def test_joined_legs_have_the_free_surface_of_both_about_their_middle():
    chambers = [
        v.Box(length=10, breadth=20, height=1),
        v.TwinBox(length=10, breadth=2, height=5, apart=18, floor=(0, 0, 1)),
    ]
    moment = held(FilledTank(chambers=chambers, content=280))([0, 1e-5, 0])[1] / 1e-5
    assert moment == pytest.approx(200 * 0.5 + 80 * 2 + 10 * (20**3 - 16**3) / 12)


def test_booklet_figures_give_the_wall_sided_formula():
    hull = v.WallSidedBuoyancy(draft=7, displacement=RHO * 15000, waterplane_area=2500, km=10.2, kml=180, kb=3.8)
    heel = math.radians(20)
    volume, moment, _ = held(hull)([-7 * math.cos(heel), heel, 0])
    assert volume == pytest.approx(15000)
    assert -moment / volume == pytest.approx(math.sin(heel) * (10.2 + 6.4 * math.tan(heel) ** 2 / 2))
