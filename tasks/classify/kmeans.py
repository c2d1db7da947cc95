"""2-means: k-means++ seeds, Lloyd's iterations, the best of several starts."""

import numpy as np
from sklearn.cluster import KMeans

from tasks.arrays import BoolArray, Matrix
from tasks.classify.batch import Options, Prediction, draw_units


def classify_by_two_means(
    matrix: Matrix, reference: BoolArray, options: Options, rng: np.random.Generator
) -> Prediction:
    drawn = draw_units(reference, options.sample_share, rng)
    return Prediction(drawn, two_means(matrix[drawn], rng, starts=options.starts))


def two_means(points: Matrix, rng: np.random.Generator, *, starts: int = 10) -> BoolArray:
    if (points == points[:1]).all():
        return np.zeros(len(points), dtype=np.bool_)
    labels = KMeans(2, n_init=starts, random_state=int(rng.integers(2**31))).fit_predict(points)
    return labels != labels[0]
