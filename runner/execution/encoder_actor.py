"""The object that holds a model: a Ray actor, or a plain object in-process."""

import dataclasses

from runner.execution.shipping import Folder, unpacked
from runner.study.config_neural import Neural
from tasks.arrays import Matrix
from tasks.neural.encoder import Encoder, EncoderOptions, best_device


class EncoderActor:
    def __init__(self, options: EncoderOptions, *, has_gpu: bool) -> None:
        self._options = options
        self._has_gpu = has_gpu

    def load(self, model_files: Folder | None = None, tokenizer_files: Folder | None = None) -> str:
        """Load the model, once, and return the device. Not in __init__, whose errors Ray hides."""
        import torch

        torch.set_num_threads(1)
        device = best_device() if self._has_gpu else "cpu"
        with (
            unpacked(self._options.model, model_files) as model,
            unpacked(self._options.tokenizer or "", tokenizer_files) as tokenizer,
        ):
            options = dataclasses.replace(self._options, model=model, tokenizer=tokenizer or None)
            self._encoder = Encoder(options, device)
        return device

    def embed(self, units: list[str]) -> Matrix:
        return self._encoder.embed(units)


def describe_device(device: str, neural: Neural, *, asked_for_gpu: bool) -> str:
    if device != "cpu":
        where = "Apple's GPU" if device == "mps" else "a GPU, in half precision"
        return f"Embedding with {neural.model} on {where}."
    why = "no GPU is in use"
    if asked_for_gpu:
        why = (
            "torch cannot use the GPU that was asked for. Install a build of torch for it, or "
            "embed on more cores with --set neural.gpus=0"
        )
    return f"Embedding with {neural.model} on the CPU, which is slow for a large model: {why}."
