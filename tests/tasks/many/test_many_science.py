from collections import Counter

import numpy as np
import pytest
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from tasks.authorship.books import Book
from tasks.authorship.many.frequencies import Components, Frequencies
from tasks.authorship.many.neighbours import agreeing, nearest_texts
from tasks.authorship.many.plane import lay_out
from tasks.authorship.many.tree import RESAMPLES, consensus_tree, grow_tree
from tasks.authorship.measures.protocol import Rows
from tasks.features.vocabulary import Vocabulary


def grouped(groups, size, spread):
    rng = np.random.default_rng(0)
    centres = spread * rng.normal(size=(groups, 200))
    return Rows(np.repeat(centres, size, axis=0) + rng.normal(size=(groups * size, 200)))


def test_the_table_has_the_commonest_words_as_shares_of_each_text():
    books = [Book.of_words("", "", words) for words in ("bbaazzzz", "cczy")]
    table = Frequencies.of(books, Vocabulary(features=3))
    assert table.words == ["z", "a", "b"]
    assert table.rates.tolist() == [[0.5, 0.25, 0.25], [0.25, 0, 0]]


def test_components_are_the_eigenvectors_of_the_correlation_matrix():
    rates = np.random.default_rng(0).random((9, 5))
    pca = Components.of(list("abcdef"), np.column_stack([rates, np.ones(9)]))
    values, vectors = np.linalg.eigh(np.corrcoef(rates.T))
    assert pca.words == list("abcde")
    np.testing.assert_allclose(abs(pca.loadings), abs(vectors[:, :-3:-1]))
    np.testing.assert_allclose(pca.explained, values[:-3:-1] / 5)
    scores = (rates - rates.mean(axis=0)) / rates.std(axis=0, ddof=1)
    np.testing.assert_allclose(pca.points, scores @ pca.loadings)


@pytest.mark.parametrize("seed", range(5))
def test_a_consensus_has_just_the_groups_of_most_trees(seed):
    rng, values = np.random.default_rng(seed), grouped(3, 4, 0.35).values

    def groups(linkage):
        return [frozenset(n.pre_order()) for n in hierarchy.to_tree(linkage, rd=True)[1][12:]]

    drawn = [pdist(values[:, rng.permutation(200)[:120]], "cosine") for _ in range(10)]
    votes = Counter(group for each in drawn for group in groups(hierarchy.average(each)))
    tree = consensus_tree(map(squareform, drawn))
    found = {g: s for g, s in zip(groups(tree.linkage), tree.support, strict=True) if s}
    assert found == {group: count / 10 for group, count in votes.items() if count > 5}
    assert tree.newick(list("abcdefghijkl")).count("(") == len(found) < 11


def test_support_matches_a_count_of_sets_of_texts():
    rows = grouped(3, 3, 0.4)

    def groups(values):
        tree = hierarchy.to_tree(hierarchy.linkage(values, "average", "cosine"), rd=True)[1]
        return [frozenset(node.pre_order()) for node in tree[len(values) :]]

    rng = np.random.default_rng(5)
    rng.integers(2**64, size=9, dtype=np.uint64)  # the tree draws its tags first
    trees = [groups(rows.values[:, rng.integers(200, size=200)]) for _ in range(RESAMPLES)]
    expected = [np.mean([group in tree for tree in trees]) for group in groups(rows.values)]
    assert min(expected) < 0.9
    np.testing.assert_allclose(grow_tree(rows.distances(), rows, 5).support, expected, atol=0.011)


def test_real_groups_get_support_and_noise_gets_little():
    real, noise = grouped(4, 5, 1), grouped(4, 5, 0)
    tree = grow_tree(real.distances(), real, 0)
    fives = tree.support[tree.linkage[:, 3] == 5].tolist()
    assert fives == [1, 1, 1, 1]
    tree = grow_tree(noise.distances(), noise, 0)
    assert tree.support[:-1][tree.linkage[:-1, 3] > 2].max() < 0.5


def test_newick_keeps_names_heights_and_support():
    rows = Rows(np.array([[0.0, 0], [1, 1], [5, 5]]), "mean")
    text = grow_tree(rows.distances(), rows, 0).newick(["a", "O'B", "c (1)"])
    assert text == "('c (1)':2.25000,('a':0.50000,'O''B':0.50000)100:1.75000)100;\n"


def test_a_small_map_recovers_points_that_lie_on_a_plane():
    distances = pdist(np.random.default_rng(0).random((12, 2)))
    plane = lay_out(squareform(distances), 0)
    np.testing.assert_allclose(pdist(plane.points), distances, atol=0.01)
    assert (plane.method, plane.neighbours_kept) == ("MDS", 1)


def test_a_large_map_keeps_groups_together():
    plane = lay_out(grouped(12, 3, 1).distances(), 0)
    nearest = nearest_texts(squareform(pdist(plane.points)))
    assert plane.method == "t-SNE"
    assert sum(agreeing(nearest, [str(text // 3) for text in range(36)]).values()) == 36


def test_agreement_counts_only_texts_that_could_agree():
    assert agreeing([2, 0, 0], ["a", "a", None]) == {1: True}
    assert agreeing([1, 0, 0, 2, None], ["a", "a", "b", "a", "b"]) == {0: True, 1: True, 3: False}


def test_a_small_map_shows_groups_among_distances_that_are_much_alike():
    apart = pdist(np.arange(6)[:, None] // 3) > 0
    found = pdist(lay_out(squareform(np.where(apart, 1.1, 1.0)), 0).points)
    assert found[apart].min() > 2 * found[~apart].max()
