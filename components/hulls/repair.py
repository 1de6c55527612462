"""Make a hull of raw triangles: mend what has one plain remedy and say so, and refuse the rest by name."""

from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from .hull import Hull, HullError, deck_across
from .sections import overlapping_share
from .topology import against_their_neighbours, face_edges, groups, loops, open_edges, uncancelled, weld
from .triangles import Array, Indices, area_vectors, areas, cone_moments, fan, mirrored

# Shares of the hull's largest dimension.
_WELD = 1e-6
_FLAT = 1e-4
_SEAM = 5e-4
# Shares of its volume.
_PATCH_DOUBT = 1e-3
_OVERLAP = 1e-3


def hull_from_triangles(triangles: ArrayLike, *, name: str = "mesh", half: bool | None = None) -> Hull:
    """A hull from triangles shaped (triangle, corner, xyz), in metres with z up. `notes` lists what was mended.

    A surface that is open along y = 0 is taken as a half hull. `half` settles the matter for one that is closed there.
    """
    raw = np.asarray(triangles, dtype=float)
    if raw.ndim != 3 or raw.shape[1:] != (3, 3) or not len(raw):
        raise HullError(
            f"{name}: expected triangles, each with three corners of x, y and z, but got shape {raw.shape}."
        )
    if not np.isfinite(raw).all():
        raise HullError(
            f"{name}: triangle {np.isfinite(raw).all(axis=(1, 2)).argmin() + 1} has a corner that is not a number."
        )
    extent = np.ptp(raw, axis=(0, 1))
    size = float(extent.max())
    if not extent.min() > _WELD * size:
        raise HullError(f"{name}: the surface is flat, so it encloses no volume.")

    notes: list[str] = []
    points, faces = _agreeing_faces(raw, size, name, notes)
    if _is_half(points, faces, size, half, name, notes):
        one_side = points[faces]
        one_side[:, :, 1] *= abs(one_side[:, :, 1]) > _FLAT * size
        one_side = one_side[one_side[:, :, 1].any(axis=1)]
        points, faces = _agreeing_faces(np.concatenate([one_side, mirrored(one_side)]), size, name, notes)
        notes.append("A half hull: it was mirrored in y = 0.")
    middle = (points[:, 1].min() + points[:, 1].max()) / 2
    if abs(middle) > _FLAT * size:
        notes.append(f"The centre plane was taken at y = {middle:.6g} m, the middle of the breadth.")
    skin, rim = _closed_outward(points - [0, middle, 0], faces, size, name, notes)
    return without_overlap(Hull(skin, name=name, rim=rim, notes=notes))


def without_overlap(hull: Hull) -> Hull:
    """The hull, unless its surface passes through itself so that a part would count twice or negatively."""
    share, x = overlapping_share(hull)
    if share > _OVERLAP:
        raise HullError(
            f"{hull.name}: the surface overlaps itself, most near x = {x:.4g} m, so {share:.1%} of the volume would be "
            "counted wrongly. Keep the outer skin alone: unite bodies that overlap and remove those that lie inside."
        )
    if share > _OVERLAP / 100:
        hull.notes += (f"The surface overlaps itself near x = {x:.4g} m, by about {share:.3%} of the volume.",)
    return hull


def _agreeing_faces(triangles: Array, size: float, name: str, notes: list[str]) -> tuple[Array, Indices]:
    """Weld the corners, drop empty and repeated faces, and wind neighbours alike."""
    points, faces = weld(triangles, _WELD * size)
    faces, copies = uncancelled(faces)
    if not len(faces):
        raise HullError(f"{name}: every triangle has a twin that faces the other way. Export the surface one-sided.")
    if repeats := int((copies - 1).sum()):
        notes.append(f"Dropped {_count(repeats, 'repeated triangle')}.")
    turned = against_their_neighbours(faces, areas(points[faces]))
    if turned is None:
        raise HullError(f"{name}: the surface is twisted so that it has no inside and outside.")
    if len(turned):
        faces[turned] = faces[turned, ::-1]
        notes.append(f"Turned over {_count(len(turned), 'triangle')} that faced against the rest.")
    used, faces = np.unique(faces, return_inverse=True)
    return points[used], faces.reshape(-1, 3)


def _is_half(points: Array, faces: Indices, size: float, half: bool | None, name: str, notes: list[str]) -> bool:
    y = points[:, 1]
    beside_the_plane = min(abs(y.min()), abs(y.max())) <= _FLAT * size
    if half and min(-y.min(), y.max()) > _FLAT * size:
        raise HullError(f"{name} is no half hull: it runs from y = {y.min():.6g} to {y.max():.6g} m.")
    if half is not None or not beside_the_plane:
        return bool(half)
    on_plane = abs(y) <= _FLAT * size
    edges = open_edges(faces)
    seam = points[edges[on_plane[edges].all(axis=1)]]
    if len(seam) and (np.ptp(seam, axis=(0, 1)) > np.ptp(points, axis=0) / 2)[[0, 2]].all():
        return True
    # Closed at y = 0. A whole hull is symmetric about the middle of its breadth, and so is its surface.
    surface = areas(points[faces])
    if abs(surface @ y[faces].mean(axis=1) / surface.sum() - (y.min() + y.max()) / 2) > 1e-3 * np.ptp(y):
        raise HullError(
            f"{name} lies on one side of y = 0 and is closed there, so it may be a half hull or a whole one. "
            "Say which, with half = true or half = false."
        )
    notes.append("The hull lies on one side of y = 0 and was taken as whole. If it is a half hull, set half = true.")
    return False


def _closed_outward(points: Array, faces: Indices, size: float, name: str, notes: list[str]) -> tuple[Array, Array]:
    """Close every opening but an open top, and turn each body right side out. Gives the skin and the top's edges."""
    body = groups(len(points), face_edges(faces))
    skin, skin_body = [points[faces]], [body[faces[:, 0]]]
    rim: list[Array] = [np.empty((0, 2, 3))]
    rim_body = [np.empty(0, dtype=np.intp)]
    bounds = np.array([points.min(axis=0), points.max(axis=0)])
    closed: dict[str, list[Array]] = defaultdict(list)
    for loop in loops(points, open_edges(faces)):
        edges = points[np.column_stack([loop, np.roll(loop, -1)])]
        patch = fan(points[loop].mean(axis=0), edges)
        kind = _kind_of_opening(edges, patch, bounds, size, name)
        closed[kind].append(patch)
        if kind == "top":
            rim.append(edges)
            rim_body.append(np.full(len(edges), body[loop[0]]))
        else:
            patch = _zipped(points[loop]) if kind == "seam" else patch
            skin.append(patch)
            skin_body.append(np.full(len(patch), body[loop[0]]))
    if seams := closed["seam"]:
        notes.append(f"Closed {_count(len(seams), 'seam')} where panels meet without sharing corners.")
    if holes := closed["hole"]:
        largest = max(holes, key=_spanned_area)
        notes.append(
            f"The surface leaked: patched {_count(len(holes), 'hole')}, the largest of {_spanned_area(largest):.3g} m² "
            f"near {_place(largest[0, 0])}."
        )

    triangles, top = np.concatenate(skin), np.concatenate(rim)
    of_triangle, of_edge = np.concatenate(skin_body), np.concatenate(rim_body)
    cones = cone_moments(np.concatenate([triangles, deck_across(top)]) - bounds.mean(axis=0))[:, 0]
    inward = np.bincount(np.concatenate([of_triangle, of_edge, of_edge]), cones) < -((_FLAT * size) ** 3)
    if inward.any():
        which = "The surface" if inward.all() else f"Of {len(inward)} separate bodies, {inward.sum()}"
        notes.append(f"{which} faced inside out and was turned right side out.")
    return (
        np.where(inward[of_triangle, None, None], triangles[:, ::-1], triangles),
        np.where(inward[of_edge, None, None], top[:, ::-1], top),
    )


def _kind_of_opening(edges: Array, patch: Array, bounds: Array, size: float, name: str) -> str:
    """Tell a "seam", the open "top" and a "hole" that can be patched from a leak that cannot."""
    corners, centre = edges[:, 0], patch[0, 0]
    span = area_vectors(patch).sum(axis=0)
    area, girth = float(np.linalg.norm(span)), np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum()
    if area <= min(_SEAM * size, girth / 200) * girth / 2 and areas(_zipped(corners)).sum() <= _SEAM * size * girth:
        return "seam"
    extent = bounds[1] - bounds[0]
    reaches_top = corners[:, 2].max() >= bounds[1, 2] - _FLAT * size
    symmetric = max(abs(span[1]), abs(corners[:, 1].max() + corners[:, 1].min()) * np.ptp(corners[:, 0])) <= 0.01 * area
    level = np.ptp(corners[:, 2]) <= _FLAT * size
    if reaches_top and (level or (symmetric and np.ptp(corners[:, 0]) > extent[0] / 2 and abs(span[2]) > 0.7 * area)):
        return "top" if len(edges) > 3 and np.ptp(corners[:, 0]) > extent[0] / 2 else "hole"
    warp = float(np.ptp(corners @ span)) / area if area else size
    flat = warp <= _FLAT * size
    on_the_outside = (abs(corners[:, None] - bounds) <= _FLAT * size).all(axis=0).any()
    small = area * max(warp, area**0.5 / 10) <= _PATCH_DOUBT * extent.prod()
    if (area and small) or (flat and (len(edges) <= 4 or on_the_outside)):
        return "hole"
    raise HullError(
        f"{name}: the surface leaks through an opening of {len(edges)} edges, {girth:.4g} m round, near "
        f"{_place(centre)}. It is too large to patch without guessing the shape. Close it where the mesh was made."
    )


def _zipped(corners: Array) -> Array:
    """Close a narrow loop by clipping off its smallest corners, so that the patch stays inside the gap."""
    patch = []
    while len(corners) > 2:
        ears = np.stack([np.roll(corners, 1, axis=0), corners, np.roll(corners, -1, axis=0)], axis=1)
        size = areas(ears)
        # Take the smaller half in one sweep, but never two neighbours.
        rank = np.argsort(np.argsort(size, kind="stable"))
        clipped = (rank < np.roll(rank, 1)) & (rank < np.roll(rank, -1)) & (rank <= len(rank) // 2)
        patch.append(ears[clipped])
        corners = corners[~clipped]
    return np.concatenate(patch)


def _spanned_area(patch: Array) -> float:
    return float(np.linalg.norm(area_vectors(patch).sum(axis=0)))


def _place(point: Array) -> str:
    return "x = {:.4g}, y = {:.4g}, z = {:.4g} m".format(*point)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
