"""Ray's twin for debugging: the same functions, one after another, where `pdb` reaches them."""

import functools
from collections import deque
from collections.abc import Callable
from typing import Any

from runner.execution.encoder_actor import EncoderActor
from runner.execution.executor import Done, Executor, NoEncoderError, on_one_thread
from runner.study.config_neural import Neural
from tasks.neural.hardware import best_device
from tasks.neural.hub import DownloadError


class InProcessExecutor(Executor):
    def __init__(self) -> None:
        self._queue: deque[tuple[object, Callable[[], object]]] = deque()
        self._embed: Callable[[list[str]], object] | None = None

    def slots(self) -> int:
        return 1

    def share(self, value: object) -> object:
        return value

    def ship(self, name: str) -> None:
        return None

    def submit(
        self, tag: object, function: Callable[..., object], *arguments: Any, heavy: bool = False
    ) -> None:
        self._queue.append((tag, functools.partial(on_one_thread, function, *arguments)))

    def start_encoders(self, neural: Neural, **settled: Any) -> None:
        on_gpu = neural.gpus != 0 and best_device() != "cpu"
        encoder = EncoderActor(neural.encoder_options(**settled), on_gpu=on_gpu)
        try:
            loaded, _ = encoder.load()
        except DownloadError as error:
            self._embed = functools.partial(_refuse, str(error))
        else:
            self._embed = encoder.embed
            loaded.announce(neural.model)

    def encoder_slots(self) -> int:
        return 1

    def embed(self, tag: object, units: list[str]) -> None:
        assert self._embed is not None
        self._queue.append((tag, functools.partial(self._embed, units)))

    def stop_encoders(self) -> None:
        self._embed = None

    def collect(self) -> list[Done]:
        if not self._queue:
            return []
        tag, call = self._queue.popleft()
        try:
            return [Done(tag, call())]
        except Exception as error:
            return [Done(tag, error=error)]


def _refuse(reason: str, units: list[str]) -> None:
    raise NoEncoderError(reason)
