"""A method and a measure of your own. study.yaml names them."""

import numpy as np
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline


def make(components):
    """Any scikit-learn classifier or clusterer. The study gives it its seed."""
    return make_pipeline(PCA(components), KMeans(n_clusters=2))


def hellinger(a, b):
    """From two texts' word frequencies to a number that grows with their difference."""
    return np.linalg.norm(np.sqrt(a) - np.sqrt(b))
