"""Any classifier or clusterer that follows scikit-learn's convention, as a Method."""

# ruff: noqa: NPY002

import functools
import inspect
from typing import Any

import numpy as np

from tasks import defaults
from tasks.arrays import BoolArray, Matrix
from tasks.classify import Method
from tasks.classify.batch import Options, Prediction, draw_units
from tasks.classify.training import draw_training
from tasks.errors import InputError


def method_of(estimator: Any, weighting: str | None = defaults.WEIGHTING) -> Method:
    """`estimator` itself is never fitted: each batch gets a fresh copy."""
    supervised = is_supervised(estimator)
    classify = functools.partial(classify_by_estimator, estimator, supervised)
    return Method(weighting, classify, supervised, type(estimator).__name__)


def is_supervised(estimator: Any) -> bool:
    """Whether it, or a step inside it, needs labels. Any other estimator is never shown them."""
    if isinstance(estimator, type):
        raise InputError(f"Give an estimator, such as {estimator.__name__}(), and not its class.")
    parts = [estimator, *_parameters(estimator).values()]
    supervised = any(map(_needs_labels, parts))
    can_label = hasattr(estimator, "fit") and hasattr(estimator, "predict")
    if not (can_label or (hasattr(estimator, "fit_predict") and not supervised)):
        raise InputError(
            f"{type(estimator).__name__} labels no units. Give a classifier, with `fit` and "
            "`predict`, or a clusterer, with `fit_predict`."
        )
    return supervised


def classify_by_estimator(
    estimator: Any,
    supervised: bool,
    matrix: Matrix,
    reference: BoolArray,
    options: Options,
    rng: np.random.Generator,
) -> Prediction:
    """It gets the units that our own methods would get, as dense rows."""
    if supervised:
        *sides, units = draw_training(reference, options.train_share, rng)
    else:
        units = draw_units(reference, options.sample_share, rng)
    seed, state = int(rng.integers(2**32)), np.random.get_state()
    model, rows = _seeded_copy(estimator, seed), matrix[units].astype(np.float64)
    # For code that has no `random_state`, and draws from NumPy's global generator.
    np.random.seed(seed)
    try:
        if supervised:
            taught = np.sort(np.concatenate(sides))
            model.fit(matrix[taught].astype(np.float64), reference[taught].astype(np.int64))
            found = model.predict(rows)
        elif hasattr(model, "fit_predict"):
            found = model.fit_predict(rows)
        else:
            model.fit(rows)
            found = model.predict(rows)
    finally:
        np.random.set_state(state)
    labels = _two_sides(np.asarray(found), len(units), type(estimator).__name__)
    return Prediction(units, labels if supervised else labels != labels[0])


def _two_sides(found: np.ndarray, units: int, name: str) -> BoolArray:
    if found.shape != (units,) or (found != found).any():
        raise InputError(f"{name} must give one label for each of {units} units, and none missing.")
    kinds = np.unique(found)
    if len(kinds) > 2:
        raise InputError(
            f"{name} gave {len(kinds)} different labels, and the test needs two. "
            "Ask it for two clusters, as with n_clusters=2."
        )
    return np.asarray(found == (kinds[1] if len(kinds) == 2 else 1))


def _seeded_copy(estimator: Any, seed: int) -> Any:
    """A `random_state` that the user has set is kept."""
    from sklearn.base import clone

    model = clone(estimator, safe=False)
    for key, value in _parameters(model).items():
        if key.rpartition("__")[2] == "random_state" and value is None:
            model.set_params(**{key: seed})
    if getattr(model, "random_state", 0) is None:
        model.random_state = seed
    return model


def _parameters(estimator: Any) -> dict[str, Any]:
    return estimator.get_params() if hasattr(estimator, "get_params") else {}


def _needs_labels(part: Any) -> bool:
    if isinstance(part, type) or not callable(getattr(part, "fit", None)):
        return False
    tagged = hasattr(part, "__sklearn_tags__") and hasattr(part, "get_params")
    if tagged and part.__sklearn_tags__().target_tags.required:
        return True
    # SelectKBest and its like leave it to their scoring function.
    return _requires_two(part.fit) or (
        hasattr(part, "score_func") and _requires_two(part.score_func)
    )


def _requires_two(function: Any) -> bool:
    second = list(inspect.signature(function).parameters.values())[1:2]
    return any(p.default is p.empty and p.kind == p.POSITIONAL_OR_KEYWORD for p in second)
