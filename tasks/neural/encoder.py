"""Units to vectors with a transformer. torch and transformers load when an Encoder is made."""

from collections.abc import Sequence

import numpy as np

from tasks.arrays import Matrix
from tasks.errors import InputError
from tasks.neural.encoder_options import EncoderOptions, check_encoder
from tasks.neural.hardware import best_device, one_torch_thread, why_no_gpu
from tasks.neural.model_loading import (
    is_out_of_memory,
    load_model,
    load_tokenizer,
    no_pooler,
    window_tokens,
)
from tasks.neural.pooling import pool, with_own_pooling

# A CPU gains nothing from larger batches, and loses once they outgrow its cache.
_CPU_BATCH_TOKENS = 2048


class Encoder:
    """A model, loaded once."""

    def __init__(self, options: EncoderOptions, device: str = "cpu") -> None:
        check_encoder(options)
        import torch

        if device != "cpu" and best_device() == "cpu":
            raise InputError(
                f"A GPU was granted, but torch sees none: {why_no_gpu()}. Install a build of torch "
                "that suits the GPU's driver (see `nvidia-smi`), or embed on CPUs with --set "
                "neural.gpus=0."
            )
        self.options = options = with_own_pooling(options)
        self.device = device
        self.precision = options.cuda_precision if device == "cuda" else options.precision
        self.tokenizer = load_tokenizer(options)
        self.model = load_model(options, getattr(torch, self.precision)).to(device)
        self._is_luar = self.model.config.model_type == "LUAR"
        body = self.model.transformer if self._is_luar else self.model
        known = body.get_input_embeddings().num_embeddings
        if len(self.tokenizer) > known:
            raise InputError(
                f"neural.tokenizer: {options.tokenizer_name} has {len(self.tokenizer):,} tokens, "
                f"but {options.model} knows {known:,}. Name the tokenizer it was trained with."
            )
        self.window = window_tokens(body, self.tokenizer, options.max_tokens)

        probe = self.tokenizer("a", return_special_tokens_mask=True)
        own = np.flatnonzero(np.array(probe["special_tokens_mask"]) == 0)
        self._opening: list[int] = probe["input_ids"][: own[0]]
        self._closing: list[int] = probe["input_ids"][own[-1] + 1 :]
        self.dimensions: int = self._forward([probe["input_ids"]]).shape[1]

    def embed(self, units: Sequence[str]) -> Matrix:
        """A row per unit. A unit past the window is the token-weighted mean of its windows."""
        if len(units) == 0:
            return np.empty((0, self.dimensions), dtype=np.float32)
        # `split_special_tokens`: a "<pad>" in a user's text is text.
        tokenized = self.tokenizer(
            [unit.lower() if self.options.lowercase else unit for unit in units],
            add_special_tokens=False,
            split_special_tokens=True,
            verbose=False,
        )["input_ids"]
        room = self.window - len(self._opening) - len(self._closing)
        windows: list[list[int]] = []
        weights, firsts = [], []
        for tokens in tokenized:
            kept = tokens[:room] if self.options.long_units == "truncate" else tokens
            parts = [kept[start : start + room] for start in range(0, len(kept), room)] or [[]]
            firsts.append(len(windows))
            windows += [self._opening + part + self._closing for part in parts]
            weights += [len(part) / len(kept) if kept else 1.0 for part in parts]

        vectors = self._embed_windows(windows)
        if not np.isfinite(vectors).all():
            raise FloatingPointError(
                f"{self.options.model} gave values that are not finite on the {self.device}: its "
                f"weights are damaged, or it overflows in {self.precision} (neural.precision)."
            )
        # As sentence-transformers gives each window, and then the same length for every unit.
        vectors = self._scaled(vectors) * np.array(weights, dtype=np.float32)[:, None]
        return self._scaled(np.add.reduceat(vectors, firsts))

    def _scaled(self, vectors: Matrix) -> Matrix:
        if not self.options.normalize:
            return vectors
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(min=1e-12)

    def _embed_windows(self, windows: list[list[int]]) -> Matrix:
        # Sorted, a batch needs little padding; longest first, a lack of memory shows at once.
        order = sorted(range(len(windows)), key=lambda index: -len(windows[index]))
        vectors = np.empty((len(windows), self.dimensions), dtype=np.float32)
        batch_size, done = self.options.batch_size, 0
        while done < len(order):
            size = batch_size
            if self.device == "cpu":
                size = min(size, max(_CPU_BATCH_TOKENS // max(len(windows[order[done]]), 1), 1))
            batch = order[done : done + size]
            try:
                vectors[batch] = self._forward([windows[index] for index in batch])
                done += len(batch)
            except (RuntimeError, MemoryError) as error:
                if len(batch) == 1 or not is_out_of_memory(error):
                    raise
                batch_size = len(batch) // 2
        return vectors

    def _forward(self, windows: list[list[int]]) -> Matrix:
        import torch

        lengths = np.array([len(window) for window in windows])
        filled = np.arange(max(lengths.max(), 1)) < lengths[:, None]
        ids = np.full(filled.shape, self.tokenizer.pad_token_id or 0, dtype=np.int64)
        ids[filled] = np.concatenate(windows)
        with torch.inference_mode(), one_torch_thread():
            mask = torch.from_numpy(filled.astype(np.int64)).to(self.device)
            tokens = torch.from_numpy(ids).to(self.device)
            if self._is_luar:
                # It takes a set of texts for each author, and pools them itself.
                pooled = self.model(input_ids=tokens[:, None], attention_mask=mask[:, None])
            else:
                output = self.model(input_ids=tokens, attention_mask=mask, return_dict=True)
                pooled = pool(output, mask, self.options.pooling)
            if pooled is None:
                raise no_pooler(self.options)
            return pooled.float().cpu().numpy()
