import numpy as np
import pytest
from hull_samples import u_dock, write_stl

from marinica.components.hulls import hull_from_sections, immerse, read_hull
from marinica.files import InputError, limits

# The port bow quarter of a box 20 m long and 6 m wide at 2 m of draft: bottom, side and end.
QUARTER = "0 0 -2  0 3 -2  10 3 -2  10 0 -2\n0 3 -2\n0 3 0\n10 3 0\n10 3 -2\n1.0D1 0 -2, 10 3 -2, 10 3 0, 10 0 0\n"
# A prism 20 m long, whose half breadth grows from 1 m at the keel to 3 m at 2 m: 160 m³.
OFFSETS = {
    "points": "x,half_breadth,z\n0,1,0\n0,3,2\n20,1,0\n20,3,2\n",
    "no headings": "0 1 0\n0 3 2\n20 1 0\n20 3 2\n",
    "other order and unit": "Z [mm];Y [mm];X [m]\n0;1000;0\n0;1000;20\n2000;3000;0\n2000;3000;20\n",
    "deck first, starboard": "x,y,z\n20,-3,2\n20,-1,0\n0,-3,2\n0,-1,0\n",
    "uneven counts": "x,y,z\n0,1,0\n0,3,2\n20,1,0\n20,1.5,0.5\n20,3,2\n",
    "grid": "x,0,1,2\n0,1,2,3\n20,1,2,3\n",
    "grid with a title and a gap": "Half breadths\nx,0,1,2\n0,1,,3\n20,1,2,3\n",
    "grid by waterline": "z,0,10,20\n2,3,3,3\n0,1,1,1\n",
}


def written(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


@pytest.mark.parametrize("kind", ["stl", "stl_ascii"])
def test_stl(kind, tmp_path):
    assert read_hull(write_stl(tmp_path / "DOCK.STL", u_dock(), kind)).volume == pytest.approx(20220)


def test_stl_text_in_utf16_with_an_awkward_name(tmp_path):
    lines = write_stl(tmp_path / "dock.stl", u_dock(), "stl_ascii").read_text().splitlines()
    path = written(tmp_path, "dock.stl", "\r\n".join(["solid vertex корпус", *lines[1:]]), "utf-16")
    assert read_hull(path).volume == pytest.approx(20220)


def test_millimetres_are_not_guessed(tmp_path):
    path = write_stl(tmp_path / "dock.stl", u_dock() * 1000)
    with pytest.raises(InputError, match="60,000 m long"):
        read_hull(path)
    assert read_hull(path, unit="mm").volume == pytest.approx(20220)


def test_damaged_stl(tmp_path):
    path = write_stl(tmp_path / "dock.stl", u_dock())
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match=r"dock\.stl.*cut short"):
        read_hull(path)
    lines = write_stl(path, u_dock(), "stl_ascii").read_text().splitlines()
    lines[4] = "vertex 0,5 1 2"
    with pytest.raises(InputError, match=r"dock\.stl, line 5"):
        read_hull(written(tmp_path, "dock.stl", "\n".join(lines)))


def test_too_many_triangles(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TRIANGLES", limits.TRIANGLES._replace(most=20))
    with pytest.raises(InputError, match="28 triangles"):
        read_hull(write_stl(tmp_path / "dock.stl", u_dock()))


@pytest.mark.parametrize(("gravity", "metres"), [(9.81, 1), (32.174, 0.3048)])
def test_gdf_with_two_planes_of_symmetry(gravity, metres, tmp_path):
    hull = read_hull(written(tmp_path, "box.gdf", f"Box\n1 {gravity} ULEN GRAV\n1 1 ISX ISY\n3 NPAN\n{QUARTER}"))
    assert hull.open_top
    assert "inside out" not in " ".join(hull.notes)
    at = immerse(hull, 2 * metres)
    assert [at.volume / metres**3, at.waterplane_area / metres**2, at.centre[0]] == pytest.approx([240, 120, 0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Box\n1 9.81\n1 1\n4\n{QUARTER}", "line 4: 4 panels need 48 coordinates, but 36"),
        (f"Box\n1 9.81\n1 2\n3\n{QUARTER}", "line 3: ISX and ISY"),
        (f"Box\n1 9.81\n1 1\n3\n{QUARTER.replace('0 3 0', '0 x 0', 1)}", "line 7: expected coordinates"),
        ("Box\n", "three lines of settings"),
    ],
)
def test_damaged_gdf(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_hull(written(tmp_path, "box.gdf", text))


@pytest.mark.parametrize("layout", OFFSETS)
def test_offsets(layout, tmp_path):
    hull = read_hull(written(tmp_path, "offsets.csv", OFFSETS[layout]))
    assert [hull.length, hull.beam, hull.depth, hull.volume] == pytest.approx([20, 6, 2, 160])
    assert immerse(hull, 1).volume == pytest.approx(60)


def test_a_stated_unit_holds_for_the_waterlines_too(tmp_path):
    hull = read_hull(written(tmp_path, "offsets.csv", OFFSETS["grid"]), unit="ft")
    assert hull.volume == pytest.approx(160 * 0.3048**3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y,z\n0,1,0\n0,-3,2\n20,1,0\n20,3,2\n", "line 3: the half breadth is negative"),
        ("x,0,2\n0,1,3\n0,1,3\n", "station at 0 m is given twice"),
        ("station,0,2\n0,1,3\n1,1,3\n2,1,3\n", "station numbers"),
        ("a,b,c,d\n0,1,0,1\n0,3,2,1\n", "columns named x, half_breadth and z"),
        ("x,y,z\n0,1,0\n0,3,2\n", "two stations"),
        ("x,y,z\n0,1,0\n0.1,3,2\n20,1,0\n20.1,3,2\n", "do not form sections"),
        ("x,0,2,3\n0,1,3,\n20,1,3,\n", "column under '3' is empty"),
        ("x,0,2\n0,0,0\n20,0,0\n", "every half breadth is zero"),
    ],
)
def test_bad_offsets(text, cause, tmp_path):
    with pytest.raises(InputError, match=rf"offsets\.csv.*{cause}"):
        read_hull(written(tmp_path, "offsets.csv", text))


def test_coarse_offsets_say_what_they_miss():
    up = np.linspace(0, 1, 7)
    hull = hull_from_sections(
        {100 * s: np.column_stack([20 * s * (1 - s) * up * (2 - up), 6 * up]) for s in np.linspace(0, 1, 11)}
    )
    assert f"about {4 / 9 * 6000 / hull.volume - 1:.1%} larger" in hull.notes[0]


def test_offsets_that_start_above_their_baseline_say_so(tmp_path):
    assert "z = 0.5 m" in read_hull(written(tmp_path, "offsets.csv", "x,0.5,2\n0,1,3\n20,1,3\n")).notes[0]


def test_a_blank_above_the_deck_gives_sheer(tmp_path):
    hull = read_hull(written(tmp_path, "offsets.csv", "x,0,2,3\n0,1,3,-\n20,1,3,3\n"))
    assert hull.volume == pytest.approx(160 + 20 * 6 / 2)
