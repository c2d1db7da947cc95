import numpy as np
import pytest
from scipy.stats import norm
from sklearn.metrics import roc_auc_score

from tasks.leaderboard import auc_with_interval


def study(rng, authors, pairs_each, gap, shared):
    """Normal scores, of whose variance the share `shared` belongs to the pair's authors."""
    same = np.repeat(np.arange(authors), pairs_each)
    one = rng.integers(authors, size=len(same))
    other = (one + rng.integers(1, authors, size=len(same))) % authors
    within, between = rng.normal(size=(2, authors)) * shared**0.5
    scores = np.r_[within[same], gap + (between[one] + between[other]) / 2**0.5]
    scores += rng.normal(size=len(scores)) * (1 - shared) ** 0.5
    return scores, np.arange(len(scores)) >= len(same), np.c_[np.r_[same, one], np.r_[same, other]]


def test_the_auc_is_scikit_learns_with_ties():
    scores, different, authors = study(np.random.default_rng(0), 10, 3, 1, 0.5)
    found = auc_with_interval(scores.round(), different, authors)
    assert found.auc == pytest.approx(roc_auc_score(different, scores.round()))


@pytest.mark.parametrize("gap", [0, 1.2, 2.5])
def test_the_interval_covers_where_one_that_ignores_authors_does_not(gap):
    rng, truth, covered = np.random.default_rng(1), norm.cdf(gap / 2**0.5), []
    for _ in range(200):
        scores, different, authors = study(rng, 12, 15, gap, 0.6)
        apart = np.arange(authors.size).reshape(-1, 2)
        both = (auc_with_interval(scores, different, given) for given in (authors, apart))
        covered.append([found.low <= truth <= found.high for found in both])
    ours, naive = np.mean(covered, axis=0)
    assert ours >= 0.9 > naive


def test_a_perfect_score_is_surer_the_more_authors_show_it():
    rng = np.random.default_rng(0)
    found = [auc_with_interval(*study(rng, authors, 3, 99, 0)) for authors in (2, 6, 60)]
    assert [each.auc for each in found] == [1, 1, 1]
    assert found[0].low < 0.5 < found[1].low < 0.9 < found[2].low < 1
