"""How much arithmetic an encoder does, and how quickly this machine does it. No network is used."""

import contextlib
import json
import math
import time
from typing import Any

import numpy as np

from tasks.neural.encoder_options import EncoderOptions, missing_libraries
from tasks.neural.hardware import one_torch_thread
from tasks.neural.model_source import as_folder, cached_folder
from tasks.threads import one_thread

GPU_OPERATIONS_PER_SECOND = 25e12
"""Assumed, and not measured: a modest data-centre GPU in half precision."""

_STAR = {"num_hidden_layers": 24, "hidden_size": 1024, "intermediate_size": 4096}
_TOKENS_PER_WORD = 1.15
_WINDOW = 512
# How near a transformer comes to the speed of one large product of matrices.
_EFFICIENCY = {"float32": 0.8, "bfloat16": 0.65}


def operations_per_unit(options: EncoderOptions, unit_length: int) -> float:
    """A model whose config.json is not at hand counts as being of STAR's size."""
    layers, width, inner = _STAR.values()
    with contextlib.suppress(ImportError, OSError, ValueError, KeyError, TypeError):
        folder = as_folder(options.model, "neural.model")
        if folder := folder or cached_folder(options.model, options.revisions[0]):
            config = json.loads((folder / "config.json").read_bytes())
            layers, width, inner = (int(config[key]) for key in _STAR)
    tokens = _TOKENS_PER_WORD * unit_length + 2
    if options.long_units == "truncate":
        tokens = min(tokens, _WINDOW)
    attended = tokens / math.ceil(tokens / _WINDOW)
    return tokens * layers * (8 * width**2 + 4 * width * inner + 4 * width * attended)


def core_operations_per_second(precision: str) -> float:
    rows, width = 512, 1024
    factors = [np.ones((rows, width), np.float32), np.ones((width, width), np.float32)]
    with contextlib.ExitStack() as stack:
        stack.enter_context(one_thread())
        if not missing_libraries():
            import torch

            stack.enter_context(one_torch_thread())
            factors = [torch.from_numpy(f).to(getattr(torch, precision)) for f in factors]
        # The best of three, since the first warms the library up.
        rate = max(_products_per_second(*factors) for _ in range(3))
    return _EFFICIENCY[precision] * rate * 2 * rows * width**2


def _products_per_second(left: Any, right: Any) -> float:
    # For long enough that a coarse clock, such as Windows has, can time it.
    products, start = 0, time.process_time()
    while (seconds := time.process_time() - start) < 0.15:
        left @ right
        products += 1
    return products / seconds
