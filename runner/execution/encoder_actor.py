"""The object that holds a model: a Ray actor, or a plain object in-process."""

import dataclasses
import logging
from typing import NamedTuple

import psutil

from runner.execution.shipping import Folder, unpacked
from tasks.arrays import Matrix
from tasks.neural.encoder import Encoder, EncoderOptions
from tasks.neural.hardware import best_device, quickest_precision

log = logging.getLogger(__name__)

_BATCH_BYTES = 400_000_000


class Loaded(NamedTuple):
    device: str
    precision: str
    pooling: str
    emulated: bool
    """The processor has no instructions for that precision."""

    def announce(self, model: str) -> None:
        where = {"cpu": "the CPU", "mps": "Apple's GPU"}.get(self.device, "a GPU")
        slow = " A large model is slow there: see --dry-run." if self.device == "cpu" else ""
        log.info(f"Embedding with {model} on {where} ({self.pooling}, {self.precision}).{slow}")
        if self.emulated:
            log.warning(
                "A processor that embeds has no bfloat16 instructions, and is slower in it than in "
                "float32. For a new run folder, add --set neural.precision=float32."
            )


class EncoderActor:
    def __init__(self, options: EncoderOptions, *, on_gpu: bool) -> None:
        self._options = options
        self._on_gpu = on_gpu

    def load(
        self, model_files: Folder | None = None, tokenizer_files: Folder | None = None
    ) -> tuple[Loaded, int]:
        """Also gives the bytes of memory that it needs. Not in __init__, whose errors Ray hides."""
        # The Encoder refuses a GPU that torch cannot use, where one thread would take days.
        device = best_device().replace("cpu", "cuda") if self._on_gpu else "cpu"
        with (
            unpacked(self._options.model, model_files) as model,
            unpacked(self._options.tokenizer or "", tokenizer_files) as tokenizer,
        ):
            options = dataclasses.replace(self._options, model=model, tokenizer=tokenizer or None)
            self._encoder = Encoder(options, device)
        precision = self._encoder.precision
        emulated = device == "cpu" and precision not in ("float32", quickest_precision())
        memory = psutil.Process().memory_info().rss + _BATCH_BYTES
        return Loaded(device, precision, self._encoder.options.pooling, emulated), memory

    def embed(self, units: list[str]) -> Matrix:
        return self._encoder.embed(units)
