"""How often to differentiate each equation, so that the highest derivatives can be solved for (Pantelides, 1988)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .matching import FREE, maximum_matching, overdetermined

Signature = Sequence[Mapping[int, int]]  # for each equation, the highest order of each variable in it


class Offsets(NamedTuple):
    differentiations: list[int]  # of each equation
    orders: list[int]  # the highest of each variable


def find_offsets(signature: Signature, least_orders: Sequence[int]) -> Offsets | None:
    """The smallest offsets, or None if the equations cannot be matched to the variables at all.

    Every singular subset is differentiated in the same round, so there are as many rounds as the index is high.
    """
    count = len(least_orders)
    if len(signature) != count:
        return None
    differentiations, orders = [0] * count, list(least_orders)
    for row in signature:
        for variable, order in row.items():
            if order > orders[variable]:
                orders[variable] = order
    matching = None
    while True:
        graph = [
            [variable for variable, order in row.items() if order + times == orders[variable]]
            for row, times in zip(signature, differentiations, strict=True)
        ]
        first_round = matching is None
        matching = maximum_matching(graph, count, matching)
        if FREE not in matching:
            return Offsets(differentiations, orders)
        if first_round and FREE in maximum_matching([list(row) for row in signature], count, matching):
            return None
        equations, variables = overdetermined(graph, matching, count)
        for equation in equations:
            differentiations[equation] += 1
        for variable in variables:
            orders[variable] += 1
