"""Keep a user's own `tasks.py`, a common name, from hiding our package `tasks`."""

import importlib.util
import sys
from importlib.machinery import PathFinder
from pathlib import Path


def import_our_tasks() -> None:
    """Import `tasks` from beside `runner`, whatever comes first on the path."""
    spec = PathFinder.find_spec("tasks", [str(Path(__file__).parent.parent)])
    if spec is None or spec.loader is None or spec.origin is None:
        return  # Ray ships each package to a folder of its own.
    if "tasks" not in sys.modules:
        module = sys.modules["tasks"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    elif not hasattr(sys.modules["tasks"], "__path__"):
        raise ImportError(
            f"{sys.modules['tasks'].__file__} was imported as `tasks`, a name that `runner` needs "
            "for its own package. Rename that file."
        )
