"""Test whether a classifier found style, or only neighbouring passages that share a theme.

The names in `__all__` are the whole Python API. They load on first use, so that the command line
starts quickly.
"""

import importlib
import inspect
from typing import TYPE_CHECKING, Any

from runner.packages import import_our_tasks

import_our_tasks()

__version__ = "0.1.0"

if TYPE_CHECKING:
    from runner.direct.attribution.entry import attribute
    from runner.direct.authorship import authorship
    from runner.direct.comparison import compare
    from runner.direct.distances.entry import distances
    from runner.direct.partition.entry import partition
    from runner.direct.recurrence import recurrence_test
    from runner.direct.scan.entry import scan
    from runner.io.documents import read, text
    from runner.study.entry import launch
    from tasks.errors import InputError
    from tasks.significance import sequential_test

__all__ = [
    "InputError",
    "attribute",
    "authorship",
    "compare",
    "distances",
    "launch",
    "partition",
    "read",
    "recurrence_test",
    "scan",
    "sequential_test",
    "text",
]

_HOMES = {
    "InputError": "tasks.errors",
    "attribute": "runner.direct.attribution.entry",
    "authorship": "runner.direct.authorship",
    "compare": "runner.direct.comparison",
    "distances": "runner.direct.distances.entry",
    "launch": "runner.study.entry",
    "partition": "runner.direct.partition.entry",
    "read": "runner.io.documents",
    "recurrence_test": "runner.direct.recurrence",
    "scan": "runner.direct.scan.entry",
    "sequential_test": "tasks.significance",
    "text": "runner.io.documents",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'runner' has no attribute {name!r}")
    found = getattr(importlib.import_module(_HOMES[name]), name)
    if inspect.isfunction(found):
        found = importlib.import_module("tasks.threads").one_thread()(found)
        found.__module__ = __name__  # where pickle looks for it
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
