"""The points of a sweep: a grid, seeded random samples, or samples at each point of a grid."""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...equations.errors import suggestion
from ...files import InputError, limits

Point = dict[str, Any]

_LAWS = {
    "uniform": ("low", "high"),
    "normal": ("mean", "deviation"),
    "lognormal": ("mean", "deviation"),
    "triangular": ("low", "mode", "high"),
}


def make_points(
    grid: Mapping[str, Iterable[Any]], random: Mapping[str, Any], samples: int | None, seed: int
) -> list[Point]:
    """Every point, with the grid's last name changing fastest, and the same samples at each point of the grid."""
    axes = {name: list(itertools.islice(values, limits.SWEEP_RUNS.most + 1)) for name, values in grid.items()}
    if not axes and not random:
        raise InputError("there is nothing to sweep: give values for a grid, or a random law")
    if bool(random) != (samples is not None) or (samples is not None and samples < 1):
        raise InputError("random laws and a number of samples, at least 1, must be given together")
    for name, values in axes.items():
        if name in random or not values:
            raise InputError(f"{name}: {'it cannot be both on the grid and random' if values else 'no values given'}")
    limits.SWEEP_RUNS.check(math.prod(map(len, axes.values())) * (samples or 1), "sweep")
    columns = [_draw(name, law, samples or 1, seed).tolist() for name, law in random.items()]
    draws = list(zip(*columns, strict=True)) or [()]
    return [
        dict(zip([*axes, *random], (*node, *draw), strict=True))
        for node in itertools.product(*axes.values())
        for draw in draws
    ]


def _draw(name: str, law: Any, count: int, seed: int) -> Any:
    # Each name has its own stream, so more samples or more names leave the earlier draws as they were.
    generator = np.random.default_rng([seed, *name.encode()])
    if hasattr(law, "ppf"):
        return np.asarray(law.ppf(generator.random(count)), dtype=float)
    kind, *numbers = law
    if kind not in _LAWS:
        raise InputError(f"{name}: {kind!r} is not a random law. {suggestion(str(kind), _LAWS)}")
    if len(numbers) != len(_LAWS[kind]) or not all(isinstance(number, int | float) for number in numbers):
        raise InputError(f"{name}: {kind} takes these numbers: {', '.join(_LAWS[kind])}")
    if kind in ("uniform", "triangular"):
        if sorted(numbers) != numbers or numbers[0] == numbers[-1]:
            raise InputError(f"{name}: {kind} needs {', '.join(_LAWS[kind])} in rising order")
        return getattr(generator, kind)(*numbers, size=count)
    mean, deviation = numbers
    if deviation < 0 or (kind == "lognormal" and mean <= 0):
        raise InputError(f"{name}: {kind} needs a positive {'deviation' if deviation < 0 else 'mean'}")
    if kind == "normal":
        return generator.normal(mean, deviation, count)
    variance = math.log1p((deviation / mean) ** 2)
    return generator.lognormal(math.log(mean) - variance / 2, math.sqrt(variance), count)
