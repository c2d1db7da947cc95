"""A dendrogram, and how often each of its groups returns when the features are drawn anew."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from tasks.arrays import FloatArray, IntArray
from tasks.authorship.measures.protocol import Rows

RESAMPLES = 100


@dataclass(frozen=True)
class Tree:
    linkage: FloatArray
    """As SciPy gives it: row i joins two nodes into node n + i, where 0 to n - 1 are the texts."""
    support: FloatArray
    """For each row, the share of resampled trees that have a group of just the same texts."""

    @property
    def order(self) -> IntArray:
        """The texts as the leaves stand."""
        return np.asarray(hierarchy.leaves_list(self.linkage))

    def spans(self) -> IntArray:
        """For each node, where its texts start and stop in `order`."""
        spans = [(place, place + 1) for place in np.argsort(self.order).tolist()]
        for left, right in self.linkage[:, :2].astype(int):
            spans.append((spans[left][0], spans[right][1]))
        return np.array(spans)

    def newick(self, names: Sequence[str]) -> str:
        """Support is in percent, and a path between two texts is as long as their join is high."""
        quoted = ("'" + name.replace("'", "''") + "'" for name in names)
        nodes = {number: (text, 0.0, "") for number, text in enumerate(quoted)}
        for row, (left, right, height, _) in enumerate(self.linkage):
            # A join at the height of the next is no group of its own.
            inside = ",".join(
                within if within and below == height else f"{text}:{(height - below) / 2:.5f}"
                for text, below, within in (nodes.pop(int(side)) for side in (left, right))
            )
            nodes[len(names) + row] = f"({inside}){100 * self.support[row]:.0f}", height, inside
        return nodes.popitem()[1][0] + ";\n"


def grow_tree(
    matrix: FloatArray, rows: Rows, seed: int, advance: Callable[[float], None] = lambda _: None
) -> Tree:
    """Average linkage, so that the height of a join is a mean distance."""
    rng = np.random.default_rng(seed)
    tags = rng.integers(2**64, size=len(matrix), dtype=np.uint64)
    linkage = _join(matrix)
    groups, found = _groups(linkage, tags), np.zeros(len(linkage))
    rows = replace(rows, values=rows.values.astype(np.float32))
    # Some rows give their distances only nearly, and resamples must centre on the real ones.
    offset, features = matrix - rows.distances(), rows.values.shape[1]
    for _ in range(RESAMPLES):
        drawn = rows.distances(np.asarray(rng.integers(features, size=features)))
        found += np.isin(groups, _groups(_join(drawn + offset), tags))
        advance(1)
    return Tree(linkage, found / RESAMPLES)


def consensus_tree(matrices: Iterable[FloatArray]) -> Tree:
    """The groups that more than half of the matrices' trees have. Heights only count levels."""
    found = [_members(_join(matrix)) for matrix in matrices]
    votes, count = Counter(group for tree in found for group in tree), len(found[0]) + 1
    levels, heights = np.zeros((count, count)), np.zeros(count)
    for group in sorted((g for g, n in votes.items() if 2 * n > len(found)), key=len):
        texts = sorted(group)
        heights[texts] = heights[texts].max() + 1
        block = np.ix_(texts, texts)
        levels[block] = np.where(levels[block], levels[block], heights[texts[0]])
    linkage = _join(levels).round()
    support = np.array([votes[group] for group in _members(linkage)]) / len(found)
    return Tree(linkage, np.where(support > 0.5, support, 0))


def _members(linkage: FloatArray) -> list[frozenset[int]]:
    groups = [frozenset([text]) for text in range(len(linkage) + 1)]
    for left, right in linkage[:, :2].astype(int).tolist():
        groups.append(groups[left] | groups[right])
    return groups[len(linkage) + 1 :]


def _join(matrix: FloatArray) -> FloatArray:
    return np.asarray(hierarchy.linkage(np.maximum(squareform(matrix, checks=False), 0), "average"))


def _groups(linkage: FloatArray, tags: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """A number for each group that depends on its texts alone."""
    found = tags.tolist()
    for left, right in linkage[:, :2].astype(int).tolist():
        found.append(found[left] ^ found[right])
    return np.array(found[len(tags) :], dtype=np.uint64)
