import numpy as np
import pytest
from hull_samples import block, ellipsoid, u_dock
from hypothesis import given
from hypothesis import strategies as st

from marinica.components.hulls import HullError, hull_from_sections, hull_from_triangles, immerse, righting_levers
from marinica.components.hulls.triangles import cut

BOX = block([0, -2, 0], [10, 2, 3])
ROUND = ellipsoid()


def figures(hull):
    at = immerse(hull, 0.6 * hull.depth, 0.2, 0.01)
    return [hull.volume, at.volume, *at.centre, at.transverse_inertia]


def assert_mended(broken, whole, note, rel=1e-9, **options):
    hull = hull_from_triangles(broken, **options)
    assert figures(hull) == pytest.approx(figures(hull_from_triangles(whole)), rel=rel, abs=rel)
    assert note in " ".join(hull.notes)


def without(triangles, axis, value):
    return triangles[~np.isclose(triangles[:, :, axis], value).all(axis=1)]


def below(triangles, axis, value):
    heights = triangles[:, :, axis] - value
    return np.concatenate([triangles[(heights < 0).all(axis=1)], cut(triangles, heights).pieces])


def test_a_sound_mesh_has_no_notes():
    assert hull_from_triangles(u_dock()).notes == hull_from_triangles(ROUND).notes == ()


def test_inside_out():
    assert_mended(ROUND[:, ::-1], ROUND, "inside out")
    assert_mended(without(BOX, 2, 3)[:, ::-1], BOX, "inside out")
    other = block([12, -2, 0], [15, 2, 3])
    assert_mended(np.concatenate([BOX, other[:, ::-1]]), np.concatenate([BOX, other]), "Of 2 separate bodies, 1")


@given(st.sets(st.integers(0, 27), min_size=1, max_size=27))
def test_any_mixed_winding(turned):
    broken = u_dock()
    broken[list(turned)] = broken[list(turned), ::-1]
    assert_mended(broken, u_dock(), "Turned over")


@pytest.mark.parametrize("missing", range(28))
def test_any_missing_triangle(missing):
    assert_mended(np.delete(u_dock(), missing, axis=0), u_dock(), "patched 1 hole")


def test_repeated_triangles_and_loose_corners():
    assert_mended(np.concatenate([BOX, BOX[:3]]), BOX, "3 repeated triangles")
    assert_mended(ROUND + np.random.default_rng(0).uniform(-1e-5, 1e-5, ROUND.shape), ROUND, "", rel=1e-4)


def test_corners_on_a_neighbours_edge():
    a, b, c = BOX[0]
    assert_mended(np.concatenate([BOX[1:], [[a, (a + b) / 2, c], [(a + b) / 2, b, c]]]), BOX, "1 seam")


def test_small_hole_in_a_curved_surface():
    corner = ROUND[5, 0]
    assert_mended(ROUND[~(corner == ROUND).all(axis=2).any(axis=1)], ROUND, "patched 1 hole", rel=1e-3)


def test_half_hulls():
    port = below(ROUND, 1, 0)
    assert_mended(port, ROUND, "half hull")
    assert_mended(below(port, 2, 1), below(ROUND, 2, 1), "half hull")
    assert_mended(block([0, 0, 0], [10, 2, 3]), BOX, "half hull", half=True)
    assert_mended(block([0, 0, 0], [10, 4, 3]), BOX, "taken as whole")


def test_a_closed_half_is_not_guessed():
    wedge = block([0, 0, 0], [10, 2, 3])
    wedge[:, :, 1] *= 1 - wedge[:, :, 0] / 12
    with pytest.raises(HullError, match="half = true"):
        hull_from_triangles(wedge)
    with pytest.raises(HullError, match="no half hull"):
        hull_from_triangles(BOX, half=True)


def test_open_top_and_open_transom():
    for shell in (without(BOX, 2, 3), without(without(BOX, 2, 3), 0, 0)):
        hull = hull_from_triangles(shell)
        assert hull.open_top
        assert figures(hull) == pytest.approx(figures(hull_from_triangles(BOX)))
        assert hull.with_depth(5).volume == pytest.approx(200)


def test_an_open_top_keeps_its_sheer_and_tells_when_it_floods():
    sheered = hull_from_sections({x: [(2, 0), (2, top)] for x, top in [(0, 4), (5, 3), (10, 5)]})
    hull = hull_from_triangles(sheered._skin)
    assert hull.volume == pytest.approx(4 * 5 * (3.5 + 4))
    assert [immerse(hull, 2, heel).floods for heel in (0.4, 0.5)] == [False, True]


def test_levers_need_a_hull_above_the_water():
    hull = hull_from_triangles(without(BOX, 2, 3))
    with pytest.raises(HullError, match="Give it a depth"):
        righting_levers(hull, 120, (5, 0, 1), [0.1])
    with pytest.raises(HullError, match="already reaches 3"):
        hull.with_depth(2)
    with pytest.raises(HullError, match="its own deck"):
        hull_from_triangles(BOX).with_depth(4)


@pytest.mark.parametrize(
    ("triangles", "cause"),
    [
        (ROUND[np.linalg.norm(ROUND.mean(axis=1) - [10, 4, -3], axis=1) > 5], "leaks through an opening"),
        (ROUND[abs(ROUND.mean(axis=1)[:, 0] - 8) > 3], "leaks through an opening"),
        (np.concatenate([BOX, block([8, -1, 1], [14, 1, 2])]), "overlaps itself"),
        (np.concatenate([BOX, block([2, -1, 1], [8, 1, 2])[:, ::-1]]), "overlaps itself"),
        (np.concatenate([BOX, BOX[:, ::-1]]), "one-sided"),
        (BOX * [1, 1, 0], "flat"),
        (np.where(BOX == 10, np.nan, BOX), "not a number"),
        (np.zeros((0, 3, 3)), "expected triangles"),
    ],
)
def test_refusals_name_the_mesh_and_the_cause(triangles, cause):
    with pytest.raises(HullError, match=f"barge.*{cause}"):
        hull_from_triangles(triangles, name="barge")
