"""Which corners of a polygon matter most (Visvalingam and Whyatt's effective areas)."""

import heapq

import numpy as np

from .triangles import Array


def corner_importance(polygon: Array) -> Array:
    """For each corner, the area that is lost when its turn comes to be cut off. The last three are never cut."""
    points, count = polygon.tolist(), len(polygon)
    before, after = [(at - 1) % count for at in range(count)], [(at + 1) % count for at in range(count)]
    floor = polygon[:, 1].min()

    def area(at: int) -> float:
        (y0, z0), (y1, z1), (y2, z2) = points[before[at]], points[at], points[after[at]]
        # The edge of a flat bottom decides the buoyancy at small drafts, so it is held on to longer.
        return float(abs((y1 - y0) * (z2 - z0) - (y2 - y0) * (z1 - z0)) / 2 * (8 if z1 == floor else 1))

    current = [area(at) for at in range(count)]
    queue = sorted(zip(current, range(count), strict=True))
    importance, largest, left = np.full(count, np.inf), 0.0, count
    while left > 3:
        lost, at = heapq.heappop(queue)
        if lost != current[at] or np.isfinite(importance[at]):
            continue
        importance[at] = largest = max(largest, lost)
        left -= 1
        after[before[at]], before[after[at]] = after[at], before[at]
        for neighbour in (before[at], after[at]):
            current[neighbour] = area(neighbour)
            heapq.heappush(queue, (current[neighbour], neighbour))
    return importance
