"""From a vector for each token to one for the passage, in the way that the model was trained."""

import dataclasses
import json
from typing import Any

from tasks.errors import InputError
from tasks.neural.encoder_options import EncoderOptions
from tasks.neural.hub import small_file

_LAYERS = (["Transformer", "Pooling"], ["Transformer", "Pooling", "Normalize"])


def with_own_pooling(options: EncoderOptions) -> EncoderOptions:
    """Settle `auto`: as a sentence-transformers model's files say, and otherwise the pooler."""
    if options.pooling != "auto":
        return options
    try:
        own = {} if options.is_star else _stated(options)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"neural.model: {options.model} is a sentence-transformers model whose pooling cannot "
            f"be followed ({error}). Set neural.pooling, to use its transformer alone."
        ) from error
    return dataclasses.replace(options, **own or {"pooling": "pooler"})


def _stated(options: EncoderOptions) -> dict[str, Any]:
    def read(file: str) -> Any:
        data = small_file(options.model, options.revisions[0], file)
        return None if data is None else json.loads(data)

    if (modules := read("modules.json")) is None:
        return {}
    layers = [module["type"].rpartition(".")[2] for module in modules]
    if layers not in _LAYERS:
        raise ValueError(f"its layers are {', '.join(layers)}")
    if (settings := read(file := f"{modules[1]['path']}/config.json")) is None:
        raise ValueError(f"{file} is missing")
    # Older releases wrote a flag for each mode, such as pooling_mode_cls_token.
    flags = [key for key, on in settings.items() if on and key.startswith("pooling_mode_")]
    modes = settings.get("pooling_mode") or [
        flag.removeprefix("pooling_mode_").removesuffix("_tokens").removesuffix("_token")
        for flag in flags
    ]
    mode = modes if isinstance(modes, str) else " and ".join(modes) or "mean"
    if mode not in ("mean", "cls", "max", "lasttoken"):
        raise ValueError(f"it pools by {mode}")
    prompting = read("config_sentence_transformers.json") or {}
    if (name := prompting.get("default_prompt_name")) and prompting["prompts"][name]:
        raise ValueError("it puts a prompt before every text")
    stated = read("sentence_bert_config.json") or {}
    return {
        "pooling": mode,
        "normalize": "Normalize" in layers,
        "max_tokens": int(stated.get("max_seq_length") or 0) or None,
        "lowercase": bool(stated.get("do_lower_case")),
    }


def pool(output: Any, mask: Any, pooling: str) -> Any:
    """A row for each window, whose padding is at its end. None if there is no pooler."""
    if pooling == "pooler":
        return getattr(output, "pooler_output", None)
    # In single precision: a sum over 512 tokens can overflow a half.
    states, padding = output.last_hidden_state.float(), mask[..., None] == 0
    lengths = mask.sum(dim=1).clamp(min=1)
    if pooling == "mean":
        return states.masked_fill(padding, 0).sum(dim=1) / lengths[:, None]
    if pooling == "max":
        return states.masked_fill(padding, states.min()).amax(dim=1)
    return states[:, 0] if pooling == "cls" else states[range(len(states)), lengths - 1]
