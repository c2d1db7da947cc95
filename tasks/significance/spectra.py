"""From predicted labels to the eigenvalues of the Gaussian behind their surrogates."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from tasks.arrays import BoolArray, FloatArray
from tasks.significance.sampler import ring_size

# Even steps of arccos(rho), in which the covariance is nearly straight (exactly, for even shares).
_ANGLES = np.linspace(np.pi, 0, 129)


def periodogram(labels: ArrayLike) -> FloatArray:
    """Eigenvalues of the circulant matrix whose corner is the labels' autocovariance matrix."""
    values = np.asarray(labels, dtype=np.float64)
    transform = fft.fft(values - values.mean(), ring_size(len(values)))
    return (transform.real**2 + transform.imag**2) / len(values)


def autocovariance(labels: ArrayLike) -> FloatArray:
    """The autocovariance at lags 0 to m-1, each sum divided by m."""
    return fft.ifft(periodogram(labels)).real[: np.size(labels)]


def latent_correlation(covariance: FloatArray, share: float) -> FloatArray:
    """The correlation of two Gaussians that have `covariance` once cut to this share of ones."""
    thresholded = share * (1 - share) - 2 * special.owens_t(
        special.ndtri(share), np.tan(_ANGLES / 2)
    )
    return np.cos(np.interp(covariance, np.maximum.accumulate(thresholded), _ANGLES))


def ring_eigenvalues(correlation: FloatArray) -> FloatArray:
    """Eigenvalues, some perhaps negative, of `correlation` mirrored into a zero-padded ring."""
    return 2 * fft.fft(correlation, ring_size(len(correlation))).real - correlation[0]


def clipped_spectrum(labels: BoolArray) -> FloatArray:
    correlation = latent_correlation(autocovariance(labels), float(labels.mean()))
    return np.maximum(ring_eigenvalues(correlation), 0)
