import pytest

from runner.io.documents import read


@pytest.fixture
def opened(tmp_path):
    """Save a text under a name that tells nothing of its format, and read it."""

    def save_and_read(content, name="sample", **read_as):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **read_as)

    return save_and_read
