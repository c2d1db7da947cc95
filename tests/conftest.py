import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of real books and reference values, which is not part of the project."""
    folder = Path(os.environ.get("RUNNER_TEST_DATA", REPOSITORY.parent / "shared"))
    if not (folder / "corpus").is_dir():
        pytest.skip("needs the real books: set RUNNER_TEST_DATA (see docs/development.md)")
    return folder.resolve()
