"""Carry a model's folder to workers that share no disk with the driver."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Folder = dict[str, NDArray[np.uint8]]
"""Relative paths and contents. Mapped arrays reach Ray's object store without a copy."""


def packed(folder: Path, files: Iterable[Path]) -> Folder:
    return {
        file.relative_to(folder).as_posix(): np.asarray(np.memmap(file, mode="r"))
        if file.stat().st_size
        else np.empty(0, np.uint8)
        for file in files
        if file.is_file()
    }


@contextlib.contextmanager
def unpacked(name: str, files: Folder | None) -> Iterator[str]:
    """Yield a scratch folder that holds `files`, or `name` itself if nothing was shipped."""
    if files is None:
        yield name
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for relative, content in files.items():
            path = Path(scratch, relative)
            path.parent.mkdir(parents=True, exist_ok=True)
            content.tofile(path)
        yield scratch
