"""Hulls made from their main dimensions. Each runs from x = 0 at the stern to x = length at the bow."""

import math

import numpy as np

from .hull import Hull, HullError
from .immersion import immerse
from .loft import loft
from .triangles import Array


def box_hull(length: float, beam: float, depth: float) -> Hull:
    """A rectangular pontoon."""
    _check("box", length=length, beam=beam, depth=depth)
    section = np.array([[beam / 2, 0], [beam / 2, depth], [0, depth]])
    return loft([_at(0, section), _at(length, section)], "box")


def wigley_hull(length: float, beam: float, draft: float, depth: float) -> Hull:
    """Wigley's hull, with half breadth B/2·(1 − (2x/L − 1)²)·(1 − (1 − z/T)²) up to the draft and wall sides above."""
    _check("Wigley hull", length=length, beam=beam, draft=draft, depth=depth)
    up = np.linspace(0, 1, 41)
    midship = np.array([*zip(beam / 2 * up * (2 - up), draft * up, strict=True), (beam / 2, depth), (0, depth)])
    curves = [_at(length * along, midship * [4 * along * (1 - along), 1]) for along in np.linspace(0, 1, 61)]
    return loft(curves, "Wigley hull")


def tanker_hull(length: float, beam: float, draft: float, depth: float, block_coefficient: float) -> Hull:
    """A full form with a flat bottom, round bilges, a parallel middle body, a blunt bow and a transom over a skeg.

    The entrance and the run are as long as gives `block_coefficient` at the design `draft`, on the whole length.
    """
    _check("tanker", length=length, beam=beam, draft=draft, depth=depth)

    def shaped(ends: float) -> Hull:
        run, entrance = 0.58 * ends * length, 0.42 * ends * length
        steps = (1 - np.cos(np.linspace(0, math.pi, 25))) / 2
        aft = [_at(run * (1 - out), _tanker_section(beam, draft, depth, aft=out)) for out in steps[::-1]]
        fore = [_at(length - entrance * (1 - out), _tanker_section(beam, draft, depth, fore=out)) for out in steps]
        return loft(aft + fore, "tanker")

    # Stretching the ends scales what they take from the volume, so two trials fix their length.
    trials = np.array([0.1, 0.99])
    full, fine = (immerse(shaped(ends), draft).volume / (length * beam * draft) for ends in trials)
    if not fine <= block_coefficient <= full:
        raise HullError(
            f"The tanker form takes a block coefficient from {math.ceil(fine * 100) / 100} to "
            f"{math.floor(full * 100) / 100} at these dimensions, not {block_coefficient:g}."
        )
    return shaped(float(np.interp(block_coefficient, [fine, full], trials[::-1])))


def _tanker_section(beam: float, draft: float, depth: float, *, aft: float = 0.0, fore: float = 0.0) -> Array:
    """A half section, `aft` or `fore` of the way from the middle body (0) to the end of the ship (1)."""
    bilge = min(0.08 * beam, 0.4 * draft)
    side = beam / 2 * (1 - 0.65 * aft**1.9) * (1 - fore**1.9) ** 0.75
    flat = min((beam / 2 - bilge) * (1 - aft**1.5) ** 2.5 * (1 - fore**1.7) ** 1.6, side)
    keel = draft * (0.75 * max(aft - 0.85, 0) / 0.15 + 0.25 * (max(fore - 0.85, 0) / 0.15) ** 2)
    turn = bilge + (draft - bilge) * max(aft**1.2, 0.6 * fore**1.5)
    # The bilge is a quarter ellipse, which straightens into a V towards the stern.
    angle, vee = np.linspace(0, math.pi / 2, 13), 0.8 * aft**1.5
    out = (1 - vee) * np.sin(angle) + vee * angle / angle[-1]
    up = (1 - vee) * (1 - np.cos(angle)) + vee * angle / angle[-1]
    turn_of_bilge = np.column_stack([flat + (side - flat) * out, keel + (turn - keel) * up])
    return np.vstack([turn_of_bilge, [side, depth], [0, depth]])


def _at(x: float, section: Array) -> Array:
    return np.column_stack([np.full(len(section), x), section])


def _check(form: str, **dimensions: float) -> None:
    for name, value in dimensions.items():
        if not 0 < value < math.inf:
            raise HullError(f"The {form}'s {name} must be a positive length, not {value:g}.")
    if dimensions.get("draft", 0) > dimensions["depth"]:
        raise HullError(f"The {form}'s draft, {dimensions['draft']:g} m, exceeds its depth, {dimensions['depth']:g} m.")
