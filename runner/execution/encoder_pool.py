"""Ray actors that each hold the model. The pool follows the cluster, and replaces the dead."""

import logging
import math
import os
import time
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import ray

from runner.execution.encoder_actor import EncoderActor, Loaded
from runner.execution.executor import Done, NoEncoderError
from runner.execution.results import fetch
from runner.execution.shipping import packed
from runner.execution.waiting import Reminder
from runner.study.config_neural import Neural
from tasks.errors import InputError
from tasks.neural.encoder_options import EncoderOptions
from tasks.neural.hardware import best_device, why_no_gpu
from tasks.neural.hub import DownloadError
from tasks.neural.model_source import model_files

log = logging.getLogger(__name__)

_CALLS_PER_ACTOR = 2
_MOST_LOSSES = 5
_SHARE_OF_MEMORY = 0.8
_PAUSE_SECONDS = 300
"""After loads have failed, no actor is started for this long. Those that work go on."""


class _Request(NamedTuple):
    tag: object
    units: list[str]
    losses: int = 0


@dataclass(eq=False)
class _Actor:
    handle: Any
    loading: Any
    """The reference to its `load` call, until that has returned."""
    calls: dict[Any, _Request] = field(default_factory=dict)


def cpu_actors(resources: dict[str, float], size: int, scoring: bool, on_cluster: bool) -> int:
    """How many actors of `size` bytes there is room for, beside the tasks."""
    cores = int(resources.get("CPU", 0))
    for_tasks = math.ceil(cores / 2 if scoring else on_cluster * cores / 16)
    by_memory = _SHARE_OF_MEMORY * resources.get("memory", 0) / max(size, 1)
    return max(min(cores - for_tasks, int(by_memory)), 1)


class EncoderPool:
    def __init__(
        self,
        neural: Neural,
        options: EncoderOptions,
        resources: dict[str, float],
        *,
        on_cluster: bool,
        task_options: dict[str, Any],
    ) -> None:
        self._neural, self._options = neural, options
        self._on_cluster, self._task_options = on_cluster, task_options
        # A cluster that has no GPU now may be about to start one.
        by_default = 1.0 if on_cluster or resources.get("GPU") else 0.0
        self._gpus = by_default if neural.gpus is None else neural.gpus
        # Ray counts the machine's GPUs, whether or not this build of torch can use them. One that
        # was asked for, of us or of Slurm, is left to the actor, which refuses it.
        asked_for = on_cluster or neural.gpus is not None or "SLURM_JOB_GPUS" in os.environ
        if self._gpus and not asked_for and best_device() == "cpu":
            log.warning(f"The CPUs embed, though this machine has a GPU: {why_no_gpu()}.")
            self._gpus = 0.0
        self._folders = [self._ship(name) for name in (neural.model, neural.tokenizer)]
        self._actors: list[_Actor] = []
        self._backlog: deque[_Request] = deque()
        self._last_served = time.monotonic()
        self._failed_loads = 0
        self._load_failure = ""
        self._paused_until = 0.0
        self._devices: set[Loaded] = set()
        self._bytes_per_actor = 0
        self._reminder = Reminder()
        self._hopeless: str | None = None
        if self._gpus and not resources.get("GPU"):
            if on_cluster:
                log.warning(
                    f"The cluster has no GPU yet; waiting up to {neural.gpu_timeout:g} s for one. "
                    "If none will come, add --set neural.gpus=0."
                )
            else:
                self._hopeless = "neural.gpus asks for a GPU, and this machine has none."
        self.advance(resources)

    def slots(self) -> int:
        return _CALLS_PER_ACTOR * max(len(self._actors), 1)

    def embed(self, tag: object, units: list[str]) -> None:
        self._backlog.append(_Request(tag, units))

    def references(self) -> list[Any]:
        loading = [actor.loading for actor in self._actors if actor.loading is not None]
        return loading + [reference for actor in self._actors for reference in actor.calls]

    def advance(self, resources: dict[str, float], *, scoring: bool = True) -> list[Done]:
        """Start actors and hand out waiting requests; fail them if no actor is to be had."""
        ready = [actor for actor in self._actors if actor.loading is None]
        if ready:
            self._last_served = time.monotonic()
        elif time.monotonic() - self._last_served > self._neural.gpu_timeout:
            self._hopeless = self._hopeless or (
                f"No {'GPU' if self._gpus else 'CPU'} was granted, with the model loaded on it, "
                f"within {self._neural.gpu_timeout:g} s (neural.gpu_timeout)."
            )
        waited = time.monotonic() - self._last_served
        if self._gpus and not resources.get("GPU"):
            self._reminder.of("GPU", waited, self._neural.gpu_timeout)
        paused = time.monotonic() < self._paused_until
        if paused and not self._actors:
            self._hopeless = self._load_failure
        if self._hopeless:
            self.stop()
            remedy = " Add a GPU, or embed on CPUs with --set neural.gpus=0." if self._gpus else ""
            error = NoEncoderError(self._load_failure or self._hopeless + remedy)
            failed = [Done(request.tag, error=error) for request in self._backlog]
            self._backlog.clear()
            return failed
        while not paused and len(self._actors) < self._wanted(resources, scoring):
            self._start_actor(resources)
        while self._backlog and ready:
            actor = min(ready, key=lambda candidate: len(candidate.calls))
            if len(actor.calls) >= _CALLS_PER_ACTOR:
                break
            request = self._backlog.popleft()
            actor.calls[actor.handle.embed.remote(request.units)] = request
        return []

    def settle(self, reference: Any) -> list[Done]:
        """Take in one of `references` that has ended."""
        for actor in self._actors:
            if reference == actor.loading:
                return self._loaded(actor, *fetch(reference))
            if reference in actor.calls:
                vectors, error = fetch(reference)
                if isinstance(error, ray.exceptions.RayError):
                    log.warning("An embedding actor was lost. Its work goes to another.")
                    self._paused_until = 0.0
                    return self._discard(actor, error)
                return [Done(actor.calls.pop(reference).tag, vectors, error)]
        return []  # Its actor was discarded over an earlier reference.

    def stop(self) -> None:
        while self._actors:
            ray.kill(self._actors.pop().handle)

    def _loaded(self, actor: _Actor, loaded: Any, error: BaseException | None) -> list[Done]:
        # Once the model has loaded anywhere, the fault is one node's and not the config's.
        if isinstance(error, InputError) and not self._devices:
            raise error
        if error:
            failure = f"An actor could not load the model: {type(error).__name__}: {error}"
            if failure != self._load_failure and any(a.loading is None for a in self._actors):
                log.warning(f"{failure} The other actors go on.")
            self._load_failure = failure
            self._failed_loads += 1
            # A download has been tried several times already.
            if isinstance(error, DownloadError | InputError) or self._failed_loads >= _MOST_LOSSES:
                self._paused_until = time.monotonic() + _PAUSE_SECONDS
            return self._discard(actor, error)
        actor.loading, self._failed_loads, self._load_failure = None, 0, ""
        device, memory = loaded
        self._bytes_per_actor = max(self._bytes_per_actor, memory)
        if device not in self._devices:
            self._devices.add(device)
            device.announce(self._neural.model)
        return []

    def _discard(self, actor: _Actor, error: BaseException) -> list[Done]:
        self._actors.remove(actor)
        ray.kill(actor.handle)
        requests = [request._replace(losses=request.losses + 1) for request in actor.calls.values()]
        self._backlog.extendleft(r for r in requests if r.losses < _MOST_LOSSES)
        return [Done(r.tag, error=error) for r in requests if r.losses >= _MOST_LOSSES]

    def _wanted(self, resources: dict[str, float], scoring: bool) -> int:
        if self._neural.actors:
            return self._neural.actors
        if self._gpus:
            # On a cluster, one actor that has to wait is what makes the autoscaler add a GPU.
            return int(resources.get("GPU", 0)) * int(1 / self._gpus) + self._on_cluster
        # The first fetches the model, and shows its size. More come while all have their fill.
        requests = len(self._backlog) + sum(len(actor.calls) for actor in self._actors)
        needed = requests // _CALLS_PER_ACTOR + 1 if self._bytes_per_actor else 1
        most = cpu_actors(resources, self._bytes_per_actor, scoring, self._on_cluster)
        return min(needed, most)

    def _start_actor(self, resources: dict[str, float]) -> None:
        # A GPU actor asks for no CPU, so that tasks on its node cannot keep it from starting.
        # On one machine, those past half of the cores share theirs with the tasks that remain.
        shares = not self._on_cluster and len(self._actors) >= resources.get("CPU", 0) // 2
        needs = {"num_gpus": self._gpus, "num_cpus": 0 if self._gpus or shares else 1}
        remote = ray.remote(**needs, **self._task_options)(EncoderActor)
        handle = remote.remote(self._options, on_gpu=bool(self._gpus))
        self._actors.append(_Actor(handle, handle.load.remote(*self._folders)))

    def _ship(self, name: str | None) -> Any:
        if self._on_cluster and name and Path(name).is_dir():
            files = model_files(Path(name), with_code=self._options.remote_code)
            return ray.put(packed(Path(name), files))
        return None
