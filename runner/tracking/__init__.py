"""MLflow's records are a view of run folders. Only `client` imports MLflow."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from runner.execution.environment import environment
from runner.tracking.location import client_settings, locate_store
from tasks.errors import InputError

log = logging.getLogger(__name__)


def record_run(
    name: str, *, params: dict[str, Any], metrics: dict[str, float], files: Sequence[Path]
) -> str | None:
    """Record one finished run with `files`, and return its address: None if MLflow fails."""
    try:
        store = locate_store()
    except InputError as error:
        log.warning(f"Nothing is recorded in MLflow. {error}")
        return None
    try:
        with environment(client_settings()):
            from runner.tracking.client import Recorder

            return Recorder(store).record_alone(name, params, metrics, files)
    except Exception as error:
        log.warning(f"{store.describe_failure(error)} The results' own files are safe.")
        return None
