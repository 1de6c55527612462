"""The compiler's graph passes, on literal graphs and against SciPy."""

import numpy as np
from engine_models import Chain, ladder
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, structural_rank

import marinica as mr
from marinica.equations.compiler.matching import FREE, maximum_matching, overdetermined, underdetermined
from marinica.equations.compiler.pantelides import find_offsets
from marinica.equations.compiler.sorting import sort_blocks
from marinica.equations.compiler.tearing import LONGEST_CHAIN, tear

SIZE = 12
graphs = st.lists(st.lists(st.integers(0, SIZE - 1), max_size=3, unique=True), min_size=SIZE, max_size=SIZE)


def as_matrix(graph):
    return csr_array(np.array([[float(j in row) for j in range(SIZE)] for row in graph]))


@given(graphs)
def test_matching_is_maximum(graph):
    matched = [
        (row, unknown) for row, unknown in zip(graph, maximum_matching(graph, SIZE), strict=True) if unknown != FREE
    ]
    assert all(unknown in row for row, unknown in matched)
    assert len(matched) == len({unknown for _, unknown in matched}) == structural_rank(as_matrix(graph))


@given(graphs)
def test_blocks_are_the_strong_components_in_order(graph):
    graph = [list({number, *row}) for number, row in enumerate(graph)]
    blocks = sort_blocks(graph, range(SIZE))
    count, labels = connected_components(as_matrix(graph), connection="strong")
    assert len(blocks) == count and all(len(set(labels[block])) == 1 for block in blocks)
    place = {equation: number for number, block in enumerate(blocks) for equation in block}
    assert all(place[unknown] <= place[equation] for equation, row in enumerate(graph) for unknown in row)


def test_dulmage_mendelsohn_parts():
    graph = [[0], [0], [0, 1], [1, 2, 3]]
    matching = maximum_matching(graph, 4)
    assert tuple(map(sorted, overdetermined(graph, matching, 4))) == ([0, 1], [0])
    assert tuple(map(sorted, underdetermined(graph, matching, 4))) == ([3], [2, 3])


def test_offsets_of_the_pendulum():
    assert find_offsets([{0: 2, 2: 0}, {1: 2, 2: 0}, {0: 0, 1: 0}], [0, 0, 0]) == ([0, 0, 2], [2, 2, 0])
    assert find_offsets([{0: 1}, {0: 0}], [0, 0]) is None


def test_a_ring_tears_once_and_long_chains_are_cut():
    def ring(size):
        graph = [[k, (k + 1) % size] for k in range(size)]
        return tear(graph, graph)

    assert (len(ring(5).torn), len(ring(5).computed), len(ring(5).residuals)) == (1, 4, 1)
    assert len(ring(100).torn) >= 100 / (2 * LONGEST_CHAIN + 1)


def test_describe_shows_states_derivatives_and_loops():
    text = mr.build(Chain()).describe()
    assert "States (4):" in text and "engine_models.py:" in text and "(differentiated twice)" in text
    assert "linear, 3 equations" in text
    assert "Differentiated equations: none\nAlgebraic loops: none" in ladder(3).describe()
