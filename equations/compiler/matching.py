"""Maximum matching of equations to unknowns, and the parts that it cannot cover.

A graph is a list that holds, for each equation, the numbers of its unknowns.
"""

from collections.abc import Iterable, Sequence

Graph = Sequence[Sequence[int]]
FREE = -1


def maximum_matching(graph: Graph, unknown_count: int, start: Sequence[int] | None = None) -> list[int]:
    """The unknown of each equation, or FREE, extending the matching `start`.

    Karp and Sipser's forced choices (1981), then phases of disjoint depth-first searches (Pothen and Fan, 1990).
    """
    unknown_of = list(start) if start is not None else _forced_choices(graph, unknown_count)
    equation_of = inverse(unknown_of, unknown_count)
    free = [equation for equation, unknown in enumerate(unknown_of) if unknown == FREE]
    while free:
        visited: set[int] = set()
        left = [equation for equation in free if not _augment(equation, graph, unknown_of, equation_of, visited)]
        if len(left) == len(free):
            break
        free = left
    return unknown_of


def inverse(matching: Sequence[int], size: int) -> list[int]:
    other = [FREE] * size
    for position, partner in enumerate(matching):
        if partner != FREE:
            other[partner] = position
    return other


def transpose(graph: Graph, unknown_count: int) -> list[list[int]]:
    users: list[list[int]] = [[] for _ in range(unknown_count)]
    for equation, unknowns in enumerate(graph):
        for unknown in unknowns:
            users[unknown].append(equation)
    return users


def overdetermined(graph: Graph, unknown_of: Sequence[int], unknown_count: int) -> tuple[list[int], list[int]]:
    """The equations and unknowns of the part with too many equations (Dulmage and Mendelsohn, 1958)."""
    free = (equation for equation, unknown in enumerate(unknown_of) if unknown == FREE)
    return _alternating_reach(free, graph, inverse(unknown_of, unknown_count))


def underdetermined(graph: Graph, unknown_of: Sequence[int], unknown_count: int) -> tuple[list[int], list[int]]:
    """The equations and unknowns of the part with too few equations."""
    free = (unknown for unknown, equation in enumerate(inverse(unknown_of, unknown_count)) if equation == FREE)
    unknowns, equations = _alternating_reach(free, transpose(graph, unknown_count), unknown_of)
    return equations, unknowns


def _alternating_reach(seeds: Iterable[int], graph: Graph, partner: Sequence[int]) -> tuple[list[int], list[int]]:
    near = list(seeds)
    far: dict[int, None] = {}
    for node in near:
        for neighbour in graph[node]:
            if neighbour not in far:
                far[neighbour] = None
                near.append(partner[neighbour])
    return near, list(far)


def _forced_choices(graph: Graph, unknown_count: int) -> list[int]:
    """Match equations that have one free unknown left, for as long as there are any."""
    users = transpose(graph, unknown_count)
    left = [len(unknowns) for unknowns in graph]
    taken = [False] * unknown_count
    unknown_of = [FREE] * len(graph)
    ready = [equation for equation, count in enumerate(left) if count == 1]
    for equation in ready:
        for unknown in graph[equation]:
            if not taken[unknown]:
                taken[unknown], unknown_of[equation] = True, unknown
                for user in users[unknown]:
                    left[user] -= 1
                    if left[user] == 1:
                        ready.append(user)
                break
    return unknown_of


def _augment(root: int, graph: Graph, unknown_of: list[int], equation_of: list[int], visited: set[int]) -> bool:
    path = [(root, iter(graph[root]))]
    while True:
        spare = next((unknown for unknown in graph[path[-1][0]] if equation_of[unknown] == FREE), FREE)
        if spare != FREE:
            for equation, _ in reversed(path):
                equation_of[spare] = equation
                unknown_of[equation], spare = spare, unknown_of[equation]
            return True
        while (onward := next((unknown for unknown in path[-1][1] if unknown not in visited), FREE)) == FREE:
            path.pop()
            if not path:
                return False
        visited.add(onward)
        path.append((equation_of[onward], iter(graph[equation_of[onward]])))
