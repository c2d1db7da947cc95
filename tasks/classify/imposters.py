"""Rounds on random subsets of the features vote for the nearer centroid."""

import numpy as np

from tasks.arrays import BoolArray, Matrix
from tasks.classify.batch import Options, Prediction, share_of
from tasks.classify.centroids import train


def classify_by_imposters(
    matrix: Matrix, reference: BoolArray, options: Options, rng: np.random.Generator
) -> Prediction:
    one, two, tested = train(matrix, reference, options.train_share, rng)
    features = matrix.shape[1]
    kept = np.arange(features) < max(share_of(options.feature_share, features), 1)
    subsets = rng.permuted(np.tile(kept, (options.rounds, 1)), axis=1)
    centred = matrix[tested] - (one + two) / 2
    votes = np.sign(centred @ (subsets * (two - one)).T).sum(axis=1)
    return Prediction(tested, np.where(votes == 0, centred @ (two - one), votes) > 0)
