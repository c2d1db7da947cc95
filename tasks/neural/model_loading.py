"""Load a model and its tokenizer quietly, and refuse one that would give meaningless vectors."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tasks.errors import InputError
from tasks.neural.encoder_options import EncoderOptions
from tasks.neural.hub import DownloadError, local_folder
from tasks.neural.model_source import as_folder

# A tokenizer that knows no limit reports 1e30.
_UNLIMITED = 1_000_000
_USUAL_WINDOW = 512


def load_tokenizer(options: EncoderOptions) -> Any:
    from transformers import AutoTokenizer

    key, name = "neural.tokenizer", options.tokenizer_name
    with _loading(key, name, options.revisions[1], options.remote_code) as source:
        tokenizer = AutoTokenizer.from_pretrained(**source)
    # Where it finds no vocabulary, transformers makes a tokenizer of the special tokens alone.
    if len(tokenizer) <= len(tokenizer.all_special_ids):
        raise InputError(f"{key}: {name} has no vocabulary. Set {key} to the model's tokenizer.")
    return tokenizer


def load_model(options: EncoderOptions, dtype: Any) -> Any:
    from transformers import AutoModel

    key, name = "neural.model", options.model
    with _loading(key, name, options.revisions[0], options.remote_code) as source:
        model, report = AutoModel.from_pretrained(**source, dtype=dtype, output_loading_info=True)
        # transformers fills in missing weights at random, with only a warning.
        missing = sorted(report["missing_keys"])
        if needed := [weight for weight in missing if "pooler" not in weight.split(".")]:
            raise InputError(
                f"{key}: {name} lacks {len(needed)} of its weights, such as {needed[0]}. "
                "Check that config.json and the weights belong to the same model."
            )
    if model.config.is_encoder_decoder:
        raise InputError(f"{key}: {name} is an encoder-decoder. Name an encoder, such as RoBERTa.")
    if missing and options.pooling == "pooler":
        raise no_pooler(options)
    return model.eval()


def no_pooler(options: EncoderOptions) -> InputError:
    return InputError(
        f"{options.model} has no pooler weights, to make one vector of a passage. "
        "Set neural.pooling to mean."
    )


def window_tokens(model: Any, tokenizer: Any, stated: int | None) -> int:
    """The most tokens, special ones included. A `stated` length overrules the tokenizer's."""
    limits = [stated or tokenizer.model_max_length]
    if positions := getattr(model.config, "max_position_embeddings", None):
        table = getattr(getattr(model, "embeddings", None), "position_embeddings", None)
        padding = getattr(table, "padding_idx", None)
        # RoBERTa counts positions from after its padding index: 514 rows serve 512 tokens.
        limits.append(positions if padding is None else positions - padding - 1)
    return min((int(limit) for limit in limits if 0 < limit < _UNLIMITED), default=_USUAL_WINDOW)


@contextmanager
def _loading(key: str, name: str, revision: str | None, trusted: bool) -> Iterator[dict[str, Any]]:
    """Yield the arguments of `from_pretrained`, and explain what goes wrong in the block."""
    from transformers.utils import logging

    verbosity, bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    has_code = False
    try:
        with local_folder(name, revision, key, weights=key == "neural.model") as path:
            has_code = _brings_code(path, "AutoModel" if key == "neural.model" else "AutoTokenizer")
            # Its code may lie in any number of files, which transformers finds by the hub's name.
            by_name = trusted and not as_folder(name, key)
            yield {
                "pretrained_model_name_or_path": name if by_name else str(path),
                "trust_remote_code": trusted,
                **({"revision": path.name} if by_name else {"local_files_only": True}),
            }
    except Exception as error:
        if has_code and not trusted and not is_out_of_memory(error):
            raise InputError(
                f"{key}: {name} needs Python code of its own, which would run with your rights. "
                "If you trust its authors, set neural.remote_code to true."
            ) from error
        if isinstance(error, InputError | DownloadError) or is_out_of_memory(error):
            raise
        # A damaged file surfaces as any of a dozen errors of pickle, torch, JSON or Rust.
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        remedy = f"Download it again, or set {key} to a folder with a whole copy."
        if has_code:
            remedy = "Its own code may need another package, or another release of transformers."
        raise InputError(f"{key}: {name} could not be loaded ({cause}). {remedy}") from error
    finally:
        logging.set_verbosity(verbosity)
        if bars:
            logging.enable_progress_bar()


def _brings_code(folder: Path, loader: str) -> bool:
    files = (folder / name for name in ("config.json", "tokenizer_config.json"))
    settings = [json.loads(file.read_bytes()) for file in files if file.is_file()]
    return any(loader in part.get("auto_map", ()) for part in settings)


def is_out_of_memory(error: Exception) -> bool:
    import torch

    # On the CPU and on Apple's GPUs, torch raises a plain RuntimeError.
    signs = ("can't allocate memory", "MPS backend out of memory")
    return isinstance(error, torch.OutOfMemoryError | MemoryError) or (
        isinstance(error, RuntimeError) and any(sign in str(error) for sign in signs)
    )
