"""Turn whatever two-valued labels a caller has into booleans, or say what is wrong with them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tasks.arrays import BoolArray
from tasks.errors import InputError
from tasks.phrases import listed


def as_booleans(labels: ArrayLike, name: str) -> BoolArray:
    """False where a label equals the first one, so that what the two are called cannot matter."""
    values = _as_vector(labels, name)
    missing = _missing(values)
    if np.ma.isMaskedArray(labels):
        missing |= np.ma.getmaskarray(labels)
    if missing.any():
        raise InputError(
            f"`{name}` has no label at position {missing.argmax()} (counting from 0; "
            f"{missing.sum():,} missing in all). Label those units, or drop them from both "
            "sequences."
        )
    other: BoolArray = values != values[0]
    second = values[other]
    if len(second) and (second != second[0]).any():
        distinct = list(dict.fromkeys(values.tolist()))
        shown = listed((repr(label)[:40] for label in distinct), 5)
        raise InputError(
            f"`{name}` has {len(distinct):,} different labels ({shown}), and the test takes two. "
            "Keep the units of two labels, or set one against the rest."
        )
    return other


def _as_vector(labels: ArrayLike, name: str) -> NDArray[Any]:
    advice = "Pass a flat list, array or Series with one label for each unit, in reading order."
    try:
        # Left to choose a type for a list, NumPy would turn a NaN among strings into "nan".
        values = np.asarray(labels, dtype=None if hasattr(labels, "dtype") else object)
    except ValueError as error:
        raise InputError(f"`{name}` holds sequences, not labels. {advice}") from error
    if values.ndim == 0:
        raise InputError(f"`{name}` is a {type(labels).__name__}, not a sequence. {advice}")
    if values.ndim > 1:
        raise InputError(f"`{name}` has shape {values.shape}, not one dimension. {advice}")
    if len(values) == 0:
        raise InputError(f"`{name}` is empty. {advice}")
    if values.dtype.kind in "biuf":
        return values
    values = values.astype(object)
    for kind in set(map(type, values)):
        if hasattr(kind, "__len__") and not issubclass(kind, str | bytes):
            raise InputError(f"`{name}` holds a {kind.__name__} where a label belongs. {advice}")
    return values


def _missing(values: NDArray[Any]) -> BoolArray:
    if values.dtype != object:
        return np.isnan(values)
    return np.fromiter(map(_is_missing, values), np.bool_, len(values))


def _is_missing(label: object) -> bool:
    if isinstance(label, str | bytes):
        return not label.strip()
    try:
        return label is None or not label == label  # noqa: SIM201 (NaN and NaT)
    except TypeError:  # pandas.NA is neither true nor false
        return True
