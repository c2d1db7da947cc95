"""Find `tasks` and `configs`, which are ours, though users often have files of those names."""

import importlib.util
import sys
from pathlib import Path


def _our_folder(name: str, telltale: str) -> Path:
    # Beside `runner`, except on a cluster, where Ray unpacks each package in a place of its own.
    for root in (Path(__file__).resolve().parent.parent, *map(Path, sys.path)):
        if (root / name / telltale).exists():
            return root / name
    raise ImportError(f"The package `{name}`, a part of `runner`, is missing. Install it again.")


CONFIGS = _our_folder("configs", "published-rates.csv")


def import_our_tasks() -> None:
    """Import our `tasks`, even if a user's tasks.py comes first on the path."""
    source = _our_folder("tasks", "significance") / "__init__.py"
    if "tasks" not in sys.modules:
        spec = importlib.util.spec_from_file_location("tasks", source)
        assert spec is not None and spec.loader is not None
        module = sys.modules["tasks"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    elif not hasattr(sys.modules["tasks"], "__path__"):
        raise ImportError(
            f"{sys.modules['tasks'].__file__} was imported as `tasks`, a name that `runner` needs "
            "for its own package. Rename that file."
        )
