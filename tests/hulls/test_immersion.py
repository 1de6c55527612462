import math

import numpy as np
import pytest
from hull_samples import block, ellipsoid, u_dock, write_stl
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import simpson
from scipy.spatial import ConvexHull, HalfspaceIntersection

from marinica.components.hulls import (
    HullError,
    bonjean_curves,
    box_hull,
    float_at,
    float_with_free_trim,
    hull_from_triangles,
    immerse,
    read_hull,
    righting_levers,
    tanker_hull,
    wigley_hull,
)
from marinica.components.hulls.immersion import earth_axes

TANKER = tanker_hull(174.6, 26, 10, 14, 0.8)
ELLIPSOID = hull_from_triangles(ellipsoid(2))


def test_wigley_hull_has_its_closed_forms():
    length, beam, draft = 100, 10, 6.25
    at = immerse(wigley_hull(length, beam, draft, 10), draft)
    assert at.volume == pytest.approx(4 / 9 * length * beam * draft, rel=5e-4)
    assert at.centre == pytest.approx([50, 0, 5 / 8 * draft], abs=1e-3)
    assert at.waterplane_area == pytest.approx(2 / 3 * length * beam, rel=5e-4)
    assert at.transverse_inertia == pytest.approx(4 / 105 * length * beam**3, rel=1e-3)
    assert at.longitudinal_inertia == pytest.approx(length**3 * beam / 30, rel=1e-3)


@pytest.mark.parametrize("block_coefficient", [0.7, 0.8, 0.9])
def test_tanker_form_has_its_dimensions(block_coefficient):
    hull = tanker_hull(200, 32, 12, 17, block_coefficient)
    assert (hull.length, hull.beam, hull.depth) == pytest.approx((200, 32, 17))
    assert immerse(hull, 12).volume == pytest.approx(block_coefficient * 200 * 32 * 12, rel=1e-9)


def test_impossible_forms_are_refused():
    with pytest.raises(HullError, match=r"block coefficient from 0\.\d+ to 0\.\d+"):
        tanker_hull(200, 32, 12, 17, 0.4)
    with pytest.raises(HullError, match="beam must be a positive"):
        box_hull(10, -1, 1)
    with pytest.raises(HullError, match="exceeds its depth"):
        wigley_hull(10, 1, 2, 1)


@given(st.floats(3, 7), st.floats(-1.2, 1.2), st.floats(-0.3, 0.3))
def test_any_waterline_agrees_with_qhull(draft, heel, trim):
    up = earth_axes(heel, trim)[2]
    faces = ConvexHull(ELLIPSOID.triangles.reshape(-1, 3)).equations
    at = immerse(ELLIPSOID, draft, heel, trim)
    corners = HalfspaceIntersection(np.vstack([faces, [*up, -draft * up[2]]]), at.centre).intersections
    solid = ConvexHull(corners)
    apex = corners.mean(axis=0)
    volumes = abs(np.linalg.det(corners[solid.simplices] - apex))
    centre = volumes @ (corners[solid.simplices].sum(axis=1) + apex) / (4 * volumes.sum())
    assert at.volume == pytest.approx(solid.volume, rel=1e-9)
    assert at.centre == pytest.approx(centre, abs=1e-7)
    assert at.wetted_area + at.waterplane_area == pytest.approx(solid.area, rel=1e-9)


@pytest.mark.parametrize("deck", [3.0, 3.1, 2.7])
def test_waterline_exactly_on_a_deck(deck, tmp_path):
    hull = read_hull(write_stl(tmp_path / "dock.stl", u_dock(deck) - [0, 0, 1.3]))
    at = immerse(hull, deck)
    assert (at.volume, at.centre[2], at.waterplane_area) == pytest.approx((2940 * deck, deck / 2, 2940), rel=1e-12)
    assert immerse(hull, deck + 1e-6).waterplane_area == pytest.approx(600)
    assert float_at(hull, 2940 * deck).draft == pytest.approx(deck)


def test_dry_and_sunken_hulls():
    hull = box_hull(10, 4, 3)
    assert immerse(hull, 0).volume == immerse(hull, -1).volume == 0
    assert (immerse(hull, 9).volume, immerse(hull, 9).waterplane_area) == pytest.approx((120, 0))
    with pytest.raises(HullError, match="cannot displace 121"):
        float_at(hull, 121)


def test_levers_of_a_half_immersed_square_all_the_way_round():
    # Wall-sided up to 45°. With G at the centre, the curve repeats every 90°.
    heels = np.radians(np.arange(-180, 181, 15))
    folded = (heels + math.pi / 4) % (math.pi / 2) - math.pi / 4
    expected = np.sin(folded) * (-1 / 3 + np.tan(folded) ** 2 / 3) + 0.5 * np.sin(heels)
    curve = righting_levers(box_hull(40, 4, 4), 320, (20, 0, 1.5), heels)
    assert curve.levers == pytest.approx(expected, abs=1e-9)


def test_lever_with_the_bilge_out_of_the_water():
    heel, area = math.radians(40), 4.0
    base = math.sqrt(2 * area / math.tan(heel))
    y, z = -5 + base / 3, base * math.tan(heel) / 3
    expected = -y * math.cos(heel) + (z - 2) * math.sin(heel)
    assert righting_levers(box_hull(50, 10, 6), 50 * area, (25, 0, 2), [heel]).levers == pytest.approx([expected])


def test_free_trim_balances_and_its_area_is_the_integral_of_the_levers():
    centre = np.array([88, 0.2, 8])
    curve = righting_levers(TANKER, 30000, centre, np.radians(np.arange(0, 61, 2)))
    for at in curve.immersions:
        assert at.volume == pytest.approx(30000, rel=1e-9)
        assert earth_axes(at.heel, at.trim)[0] @ (at.centre - centre) == pytest.approx(0, abs=1e-6)
    assert np.ptp(curve.trims) > 1e-3
    assert curve.areas[-1] == pytest.approx(simpson(curve.levers * np.cos(curve.trims), x=curve.heels), rel=1e-4)
    held = righting_levers(TANKER, 30000, centre, curve.heels[-1:], free_trim=False)
    assert held.trims[0] == curve.trims[0]
    assert held.areas[0] > curve.areas[-1]


def test_first_lever_follows_gm_and_mirrors():
    at = immerse(TANKER, 8)
    port, starboard = righting_levers(TANKER, at.volume, (at.centre[0], 0, 7), [-1e-3, 1e-3]).levers
    assert starboard == pytest.approx((at.km - 7) * 1e-3, rel=1e-4)
    assert port == pytest.approx(-starboard)


def test_a_centre_of_gravity_off_the_hull_is_refused():
    with pytest.raises(HullError, match="goes down by the bow"):
        float_with_free_trim(box_hull(40, 8, 4), 600, (60, 0, 2))


def test_bonjean_curves_add_up_to_the_volume():
    curves = bonjean_curves(TANKER, np.linspace(0, 174.6, 201), [2, 7, 14])
    assert simpson(curves.areas, x=curves.stations, axis=0) == pytest.approx(
        [immerse(TANKER, draft).volume for draft in curves.drafts], rel=5e-4
    )
    dock = bonjean_curves(hull_from_triangles(u_dock()), [0, 30, 60], [0, 3, 5])
    assert dock.areas == pytest.approx(np.tile([0, 147, 167], (3, 1)))


def test_a_catamaran_has_the_inertia_of_its_spread():
    twin = hull_from_triangles(np.concatenate([block([0, 3, 0], [20, 5, 2]), block([0, -5, 0], [20, -3, 2])]))
    assert immerse(twin, 1).transverse_inertia == pytest.approx(2 * (20 * 2**3 / 12 + 40 * 4**2))
