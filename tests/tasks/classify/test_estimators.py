# ruff: noqa: NPY002
import numpy as np
import pytest
from sklearn.cluster import AgglomerativeClustering, KMeans
from sklearn.decomposition import PCA
from sklearn.dummy import DummyClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.mixture import GaussianMixture
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier, NearestCentroid
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from tasks.classify import METHODS, Options
from tasks.classify.estimators import method_of
from tasks.errors import InputError

REFERENCE = np.arange(120) // 20 % 2 == 1
NOISE = np.random.default_rng(0).normal(size=(120, 12)).astype(np.float32)
APART = NOISE + 5 * REFERENCE[:, None].astype(np.float32)


class Plain:
    """It inherits nothing."""

    def fit(self, rows, labels):
        self.middle = (rows[labels == 0].mean() + rows[labels == 1].mean()) / 2

    def predict(self, rows):
        return rows.mean(axis=1) > self.middle


class Coin:
    def fit_predict(self, rows):
        return np.random.randint(2, size=len(rows))


def classify(method, matrix, seed=0):
    return method.classify(matrix, REFERENCE, Options(), np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("estimator", "supervised"),
    [
        (KMeans(2), False),
        (AgglomerativeClustering(), False),
        (GaussianMixture(2), False),
        (make_pipeline(PCA(2), KMeans(2)), False),
        (LinearSVC(), True),
        (GridSearchCV(LinearSVC(), {"C": [1, 2]}, cv=2), True),
        (make_pipeline(PCA(2), NearestCentroid()), True),
        (make_pipeline(SelectKBest(k=3), KMeans(2)), True),
        (Plain(), True),
    ],
)
def test_it_labels_the_units_that_our_method_of_its_kind_does(estimator, supervised):
    method = method_of(estimator)
    assert method.supervised == supervised
    found = classify(method, APART)
    ours = classify(METHODS["tfidf-imposters" if supervised else "delta-kmeans"], APART)
    assert np.array_equal(found.units, ours.units)
    assert abs(np.corrcoef(found.labels, REFERENCE[found.units])[0, 1]) > 0.9
    assert not hasattr(estimator, "n_features_in_")


def test_a_classifier_is_never_tested_on_what_it_was_taught():
    batches = [classify(method_of(KNeighborsClassifier(1)), NOISE, seed) for seed in range(20)]
    assert np.mean([b.labels == REFERENCE[b.units] for b in batches]) < 0.56


@pytest.mark.parametrize("estimator", [DummyClassifier(strategy="uniform"), Coin()])
def test_the_seed_decides_its_draws_and_leaves_numpys_own_alone(estimator):
    before = np.random.get_state()[1].copy()
    first, again, other = (classify(method_of(estimator), NOISE, s).labels for s in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.array_equal(np.random.get_state()[1], before)


@pytest.mark.parametrize(
    ("estimator", "message"),
    [(KMeans(3), "3 different labels"), (PCA(), "labels no units"), (KMeans, "not its class")],
)
def test_what_cannot_divide_units_in_two_is_refused(estimator, message):
    with pytest.raises(InputError, match=message):
        classify(method_of(estimator), NOISE)
