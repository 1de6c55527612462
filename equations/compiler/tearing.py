"""Tear a loop: guess a few of its unknowns, compute the others from them, and keep the equations left over."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from .matching import Graph, transpose

# Errors can grow geometrically along a chain of substitutions, so long ones are cut.
LONGEST_CHAIN = 10


class Tearing(NamedTuple):
    torn: list[int]  # unknowns
    computed: list[tuple[int, int]]  # (equation, unknown), in order
    residuals: list[int]  # equations


def tear(graph: Graph, solvable: Sequence[Container[int]], preferred: Container[int] = ()) -> Tearing:
    """Cellier's greedy method (Continuous System Simulation, 2006). `solvable` lists what each equation can give."""
    size = len(graph)
    users = transpose(graph, size)
    left = [len(unknowns) for unknowns in graph]
    depth: dict[int, int] = {}
    result = Tearing([], [], [])

    def priority(unknown: int) -> tuple[bool, bool, int]:
        computable = any(unknown in solvable[equation] for equation in users[unknown])
        return computable, unknown not in preferred, -len(users[unknown])

    for guess in sorted(range(size), key=priority):
        if guess in depth:
            continue
        result.torn.append(guess)
        depth[guess] = 0
        known = [guess]
        for unknown in known:
            for equation in users[unknown]:
                left[equation] -= 1
                if left[equation] != 1:
                    continue
                last = next((other for other in graph[equation] if other not in depth), None)
                chain = 1 + max(depth.get(other, 0) for other in graph[equation])
                if last is not None and last in solvable[equation] and chain <= LONGEST_CHAIN:
                    depth[last] = chain
                    result.computed.append((equation, last))
                    known.append(last)
    used = {equation for equation, _ in result.computed}
    result.residuals.extend(equation for equation in range(size) if equation not in used)
    return result
