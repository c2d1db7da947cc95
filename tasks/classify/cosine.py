"""Each tested unit goes to the centroid of higher cosine similarity."""

import numpy as np

from tasks.arrays import BoolArray, Matrix
from tasks.classify.batch import Options, Prediction
from tasks.classify.centroids import train


def classify_by_cosine(
    matrix: Matrix, reference: BoolArray, options: Options, rng: np.random.Generator
) -> Prediction:
    one, two, tested = train(matrix, reference, options.train_share, rng)
    direction = two / (np.linalg.norm(two) or 1) - one / (np.linalg.norm(one) or 1)
    return Prediction(tested, (matrix @ direction)[tested] > 0)
