import os
from pathlib import Path

import pytest

from runner.execution.local_ray import LOOPBACK_ONLY
from runner.tracking.location import NO_TELEMETRY
from tasks.threads import ONE_THREAD
from tests.web import server  # noqa: F401 (a fixture)

REPOSITORY = Path(__file__).parent.parent

# Tests import Ray and MLflow themselves, and must reach neither outside nor the user's servers.
QUIET = LOOPBACK_ONLY | NO_TELEMETRY | ONE_THREAD
os.environ.update(QUIET)
for name in ("MLFLOW_TRACKING_URI", "RAY_ADDRESS"):
    os.environ.pop(name, None)


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["RUNNER_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def shared():
    """The folder of real books and reference values, which is not part of the project."""
    folder = Path(os.environ.get("RUNNER_TEST_DATA", REPOSITORY.parent / "shared"))
    if not (folder / "corpus").is_dir():
        stop = pytest.fail if os.environ.get("RUNNER_REQUIRE_DATA") else pytest.skip
        stop("needs the real books: set RUNNER_TEST_DATA (see docs/architecture.md)")
    return folder.resolve()
