"""Sort matched equations into the smallest blocks that can be solved one after another (Tarjan, 1972)."""

from collections.abc import Sequence

from .matching import Graph, inverse


def sort_blocks(graph: Graph, unknown_of: Sequence[int]) -> list[list[int]]:
    """Blocks of equations, each after those that compute the unknowns it uses."""
    equation_of = inverse(unknown_of, len(graph))
    finished = len(graph) + 1
    number = [0] * len(graph)  # 0 until visited
    lowest = [0] * len(graph)
    open_equations: list[int] = []
    blocks: list[list[int]] = []
    for root in range(len(graph)):
        if number[root]:
            continue
        open_equations.append(root)
        number[root] = lowest[root] = 1
        path = [(root, iter(graph[root]))]
        while path:
            equation, unknowns = path[-1]
            for unknown in unknowns:
                needed = equation_of[unknown]
                if not number[needed]:
                    open_equations.append(needed)
                    number[needed] = lowest[needed] = len(open_equations)
                    path.append((needed, iter(graph[needed])))
                    break
                lowest[equation] = min(lowest[equation], number[needed])
            else:
                path.pop()
                if lowest[equation] == number[equation]:
                    block = open_equations[number[equation] - 1 :]
                    del open_equations[number[equation] - 1 :]
                    for member in block:
                        number[member] = finished
                    blocks.append(block)
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[equation])
    return blocks
