"""Read a finished Ray call."""

from typing import Any

import ray


def fetch(reference: Any) -> tuple[Any, BaseException | None]:
    """The value, or the error: the code's own if it raised, Ray's if its process was lost."""
    try:
        return ray.get(reference), None
    except ray.exceptions.RayTaskError as error:
        return None, error.cause
    except ray.exceptions.RayError as error:
        return None, error
