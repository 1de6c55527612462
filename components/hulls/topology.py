"""How triangles join: shared corners, agreeing windings, separate bodies and the loops round openings."""

from collections import defaultdict
from itertools import product

import numpy as np

from .triangles import Array, Indices


def distinct_rows(rows: Array | Indices) -> tuple[Indices, Indices]:
    """The first place of each distinct row, and each row's number among those. Faster than `np.unique` on an axis."""
    order = np.lexsort(rows.T)
    new = np.ones(len(rows), dtype=bool)
    new[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    numbers = np.empty(len(rows), dtype=np.intp)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def groups(count: int, pairs: Indices) -> Indices:
    """For `count` items linked in pairs, the number of the connected group that each belongs to."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(pairs), dtype=bool), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.intp)


def weld(shapes: Array, tolerance: float) -> tuple[Array, Indices]:
    """Number the corners of triangles or edges, the same for all that lie within about `tolerance` of each other."""
    points = shapes.reshape(-1, shapes.shape[-1])
    first, numbers = distinct_rows(points)
    points = points[first]
    # Two near points share a cell in at least one of these shifted grids, however crowded the place is.
    pairs = []
    for shift in np.arange(4) / 4 + 0.1:
        leader, cell = distinct_rows(np.floor(points / (4 * tolerance) + shift))
        pairs.append(np.column_stack([np.arange(len(points)), leader[cell]]))
    leader, group = distinct_rows(groups(len(points), np.concatenate(pairs))[:, None])
    return points[leader], group[numbers].reshape(shapes.shape[:-1])


def face_edges(faces: Indices) -> Indices:
    """The three directed edges of each face, in turn."""
    return np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2)


def uncancelled(shapes: Indices) -> tuple[Indices, Indices]:
    """The distinct edges or faces, each wound as most of its copies are, and by how many. Opposite copies cancel."""
    sense = np.ones(len(shapes), dtype=np.intp)
    for early, late in zip(*np.triu_indices(shapes.shape[1], 1), strict=True):
        sense *= np.sign(shapes[:, late] - shapes[:, early])
    ordered = np.sort(shapes, axis=1)
    first, numbers = distinct_rows(ordered)
    net = np.bincount(numbers, sense).astype(np.intp)
    kept = np.where((net > 0)[:, None], ordered[first], ordered[first, ::-1])
    return kept[net != 0], abs(net[net != 0])


def open_edges(faces: Indices) -> Indices:
    """The edges that no neighbour shares, directed as in the faces that would close them."""
    edges, copies = uncancelled(face_edges(faces))
    return np.repeat(edges, copies, axis=0)[:, ::-1]


def against_their_neighbours(faces: Indices, weights: Array) -> Indices | None:
    """The faces to turn over so that neighbours agree, the lighter part of each patch; None if no choice can."""
    edges = face_edges(faces)
    _, numbers = distinct_rows(np.sort(edges, axis=1))
    shared = np.flatnonzero(np.bincount(numbers)[numbers] == 2)
    one, other = shared[np.argsort(numbers[shared], kind="stable")].reshape(-1, 2).T
    clash = edges[one, 0] == edges[other, 0]
    # Each face has two sides. Link the sides that continue each other: a patch then falls into two sheets.
    count = len(faces)
    links = [np.column_stack([one // 3 + count * side, other // 3 + count * (clash ^ side)]) for side in (False, True)]
    front, back = groups(2 * count, np.concatenate(links)).reshape(2, count)
    if (front == back).any():
        return None
    showing = np.bincount(front, weights, minlength=2 * count)
    return np.flatnonzero((showing[front] < showing[back]) | ((showing[front] == showing[back]) & (front > back)))


def loops(points: Array, edges: Indices) -> list[Indices]:
    """Chain directed edges into closed loops of points. Where loops touch, each takes the sharpest turn back.

    That keeps a seam apart from the opening that it runs into.
    """
    arriving, leaving = defaultdict(list), defaultdict(list)
    for number, (start, end) in enumerate(edges.tolist()):
        leaving[start].append(number)
        arriving[end].append(number)
    directions = points[edges[:, 1]] - points[edges[:, 0]]
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    following: dict[int, int] = {}
    for point, ins in arriving.items():
        outs = leaving[point]
        if 1 < len(ins) <= 8:
            for one, other in sorted(product(ins, outs), key=lambda pair: directions[pair[0]] @ directions[pair[1]]):
                if one not in following and other in outs:
                    following[one] = other
                    outs.remove(other)
        else:
            following.update(zip(ins, outs, strict=True))
    found = []
    for edge in range(len(edges)):
        loop = []
        while edge in following:
            loop.append(edge)
            edge = following.pop(edge)
        if loop:
            found.append(edges[loop, 0])
    return found
