"""Meshes with known hydrostatics, and writers for hull files."""

import numpy as np
import trimesh


def block(low, high):
    return np.array(trimesh.creation.box(bounds=[low, high]).triangles)


def u_dock(deck=3.0):
    """A dock 60 m long and 49 m wide, with towers 5 m wide up to 22 m."""
    outline = [(-24.5, 0), (24.5, 0), (24.5, 22), (19.5, 22), (19.5, deck), (-19.5, deck), (-19.5, 22), (-24.5, 22)]
    aft, fore = (np.array([(x, y, z) for y, z in outline]) for x in (0.0, 60.0))
    ends = [(0, 1, 4), (0, 4, 5), (1, 2, 3), (1, 3, 4), (0, 5, 6), (0, 6, 7)]
    sides = [[(aft[i - 1], aft[i], fore[i]), (aft[i - 1], fore[i], fore[i - 1])] for i in range(8)]
    return np.concatenate([*sides, fore[ends,], aft[ends,][:, ::-1]])


def ellipsoid(subdivisions=3):
    return np.array(trimesh.creation.icosphere(subdivisions).triangles) * [30, 6, 4]


def write_stl(path, triangles, kind="stl"):
    mesh = trimesh.Trimesh(triangles.reshape(-1, 3), np.arange(3 * len(triangles)).reshape(-1, 3), process=False)
    mesh.export(path, file_type=kind)
    return path
