"""Fetch a model from the Hugging Face hub, file by file.

transformers can do that too, but takes a file that the hub fails to serve for one that it lacks.
"""

import contextlib
import errno
import logging
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from tasks.errors import InputError
from tasks.neural.model_source import (
    WEIGHTS,
    as_folder,
    cached_folder,
    has_model,
    has_tokenizer,
    shard_names,
)

log = logging.getLogger(__name__)
Result = TypeVar("Result")
Download = Callable[[str], Path | None]

PAUSES = (2, 10)
"""Seconds before each further attempt. Within one, the hub's client retries by itself."""

# Settings before vocabularies, so that a download that broke off never passes for a whole one.
_TOKENIZER_FILES = (
    *("config.json", "tokenizer_config.json", "special_tokens_map.json", "added_tokens.json"),
    *("bpe.codes", "tokenizer.json", "vocab.json", "merges.txt", "vocab.txt"),
    *("spiece.model", "sentencepiece.bpe.model", "spm.model", "tokenizer.model"),
)
_UNWRITABLE = (
    *(errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOSPC, errno.EDQUOT),
    *(errno.ENOLCK, errno.ENOTDIR, errno.EEXIST),
)
_COMMIT = re.compile("[0-9a-f]{40}")


class DownloadError(RuntimeError):
    """The model may well exist, but cannot be had at the moment."""


def hub_commit(name: str, revision: str | None, key: str) -> str:
    """The commit in the local cache, or else the hub's, for which one small file is fetched."""
    from huggingface_hub import constants

    if (cached := cached_folder(name, revision)) is not None:
        return cached.name
    try:
        with _fetched(name, revision, _settings, patient_if=_is_busy) as file:
            if file:
                return file.parent.name
            cause = "it has no config.json"
    except Exception as error:
        # The hub's client raises its own errors, its HTTP library's and the system's.
        if _is_busy(error):
            raise _unavailable(name, key, error) from error
        cause = _describe(error)
    at = f" at revision {revision}" if revision else ""
    raise InputError(
        f"{key}: {name}{at} is no folder, is not in the cache ({constants.HF_HUB_CACHE}) and "
        f"could not be fetched from the Hugging Face hub ({cause}). Check the name and the "
        f"connection, or {_by_hand(name, key)}"
    )


@contextlib.contextmanager
def local_folder(name: str, revision: str | None, key: str, *, weights: bool) -> Iterator[Path]:
    """A folder with the model's weights, or else its tokenizer. Fetches only what is absent."""
    if folder := as_folder(name, key):
        yield folder
        return
    is_whole, fetch = (has_model, _model) if weights else (has_tokenizer, _tokenizer)
    commit = revision if _COMMIT.fullmatch(revision or "") else hub_commit(name, revision, key)
    with contextlib.ExitStack() as stack:
        folder = cached_folder(name, commit)
        if folder is None or not is_whole(folder):
            try:
                file = stack.enter_context(_fetched(name, commit, fetch, patient_if=_may_pass))
            except Exception as error:
                raise _unavailable(name, key, error) from error
            folder = file.parent if file else None
        if folder is None or not is_whole(folder):
            lacking = "weights for torch" if weights else "tokenizer"
            raise InputError(f"{key}: the hub's {name} has no {lacking}. Set {key} to another.")
        yield folder


def small_file(name: str, revision: str | None, file: str) -> bytes | None:
    """One of a model's files, or None if it has no such file."""
    from huggingface_hub import try_to_load_from_cache

    folder = as_folder(name, "neural.model") or cached_folder(name, revision)
    if folder and (folder / file).is_file():
        return (folder / file).read_bytes()
    # The hub gives every model a .gitattributes, which only a download of all its files brings.
    if as_folder(name, "neural.model") or (folder and (folder / ".gitattributes").exists()):
        return None
    if folder and try_to_load_from_cache(name, file, revision=revision):
        return None  # The cache has noted that there is none.
    try:
        with _fetched(name, revision, lambda download: download(file), patient_if=_is_busy) as path:
            return path.read_bytes() if path else None
    except Exception as error:
        raise _unavailable(name, "neural.model", error) from error


def _settings(download: Download) -> Path | None:
    return download("config.json") or download("tokenizer_config.json")


def _model(download: Download) -> Path | None:
    if config := download("config.json"):
        weights = next(filter(None, map(download, WEIGHTS)), None)
        for shard in sorted(shard_names(weights)) if weights else ():
            download(shard)
    return config


def _tokenizer(download: Download) -> Path | None:
    return next(filter(None, [download(file) for file in _TOKENIZER_FILES]), None)


@contextlib.contextmanager
def _fetched(
    name: str,
    revision: str | None,
    fetch: Callable[[Download], Result],
    *,
    patient_if: Callable[[BaseException], bool],
) -> Iterator[Result]:
    """What `fetch` gives: in the cache, or for this block alone if that cannot be written."""
    from huggingface_hub import constants, errors, hf_hub_download

    def download(file: str, cache: str | None = None) -> Path | None:
        pauses = iter(PAUSES)
        while True:
            try:
                return Path(hf_hub_download(name, file, revision=revision, cache_dir=cache))
            except (errors.RepositoryNotFoundError, errors.RevisionNotFoundError):
                raise
            except Exception as error:
                # By its status: a mirror's answer lacks the header that names the fault.
                if _status(error) == 404:
                    return None
                if not patient_if(error) or (pause := next(pauses, None)) is None:
                    raise
                time.sleep(pause)

    with contextlib.ExitStack() as stack:
        try:
            result = fetch(download)
        except Exception as error:
            if not _is_unwritable(error):
                raise
            log.warning(
                f"The model cache {constants.HF_HUB_CACHE} cannot be written, so {name} is fetched "
                "anew each time. Set HF_HOME to a folder with room."
            )
            spare = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            # Xet, the hub's faster transport, has a cache of its own in the same place.
            before, constants.HF_HUB_DISABLE_XET = constants.HF_HUB_DISABLE_XET, True
            try:
                result = fetch(lambda file: download(file, spare))
            finally:
                constants.HF_HUB_DISABLE_XET = before
        yield result


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__


def _status(error: BaseException) -> int | None:
    responses = (getattr(cause, "response", None) for cause in _causes(error))
    return next((response.status_code for response in responses if response is not None), None)


def _is_busy(error: BaseException) -> bool:
    """The hub is there, and cannot answer now."""
    status = _status(error) or 0
    broke_off = {"ReadTimeout", "ReadError", "RemoteProtocolError"}
    names = {type(cause).__name__ for cause in _causes(error)}
    return status >= 500 or status in (408, 429) or bool(names & broke_off)


def _may_pass(error: BaseException) -> bool:
    return _is_busy(error) or not (_status(error) or _is_unwritable(error))


def _is_unwritable(error: BaseException) -> bool:
    # By its words, since Xet's errors carry no number.
    return any(os.strerror(code) in str(error) for code in _UNWRITABLE)


def _describe(error: BaseException) -> str:
    if status := _status(error):
        return f"HTTP status {status}"
    return getattr(error, "strerror", None) or type(error.__cause__ or error).__name__


def _unavailable(name: str, key: str, error: BaseException) -> DownloadError:
    return DownloadError(
        f"{key}: {name} could not be fetched from the Hugging Face hub ({_describe(error)}). "
        f"Give the same command again later, or {_by_hand(name, key)}"
    )


def _by_hand(name: str, key: str) -> str:
    return (
        f"run `hf download {name} --local-dir FOLDER` on a machine that is online and set {key} "
        "to that folder."
    )
