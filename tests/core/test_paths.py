import numpy as np

from split_tweak.core.paths import edge_chains, trace_cycles


def test_cycles_of_a_permutation():
    successor = np.random.default_rng(0).permutation(1000)
    order, starts = trace_cycles(successor)
    assert sorted(order) == list(range(1000))
    for cycle in np.split(order, starts[1:]):
        assert np.array_equal(successor[cycle], np.roll(cycle, -1))


def test_chains_end_at_branches():
    edges = np.array([(1, 0), (1, 2), (2, 3), (4, 2), (4, 5), (7, 6), (7, 8), (6, 8)])
    chains = [(chain.tolist(), closed) for chain, closed in edge_chains(edges)]
    assert chains == [([0, 1, 2], False), ([2, 3], False), ([2, 4, 5], False), ([7, 6, 8], True)]
