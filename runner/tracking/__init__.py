"""MLflow's records are a view of run folders. Only `client` imports MLflow."""

import logging
from pathlib import Path
from typing import Any

from runner.tracking.location import locate_store

log = logging.getLogger(__name__)


def record_run(
    name: str, *, params: dict[str, Any], metrics: dict[str, float], artifacts: Path
) -> str | None:
    """Record one finished run, and return its address. If MLflow fails, warn and return None."""
    store = locate_store()
    try:
        from runner.tracking.client import Recorder

        return Recorder(store).record_alone(name, params, metrics, artifacts)
    except Exception as error:
        log.warning(f"{store.describe_failure(error)} The results are in {artifacts}.")
        return None
