"""A Ray of our own that talks to loopback alone and leaves no process behind."""

import contextlib
import logging
import os
import secrets
import tempfile
from collections.abc import Iterator
from typing import Any

import psutil

from runner.errors import WorkError
from runner.execution.connection import QUIET_RAY, connect
from runner.execution.environment import environment
from tasks.threads import ONE_THREAD

log = logging.getLogger(__name__)

# Otherwise Ray finds its address by way of a public DNS server, and listens on the LAN.
LOOPBACK_ONLY = QUIET_RAY | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
_LONGEST_TEMP_FOLDER = 30
"""Ray's sockets lie deep below it, and a socket's path has about 100 bytes."""

# No setting stops these, of which a local run uses none. The API server probes the clouds'
# metadata addresses. The monitors of logs and of autoscaling take time from the tasks.
_SIDE_SERVICES = ("start_api_server", "start_log_monitor", "start_monitor")


@contextlib.contextmanager
def _replaced(owner: object, **values: Any) -> Iterator[None]:
    """Fails if Ray has renamed one of them, rather than start without the replacement."""
    with contextlib.ExitStack() as stack:
        for name, value in values.items():
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


@contextlib.contextmanager
def local_ray(cpus: int | None) -> Iterator[None]:
    # Without a token in the environment, Ray writes one in HOME, which may be read-only or full.
    settings = LOOPBACK_ONLY | ONE_THREAD | {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
    if len(os.fsencode(tempfile.gettempdir())) > _LONGEST_TEMP_FOLDER:
        settings["RAY_TMPDIR"] = os.environ.get("RAY_TMPDIR", "/tmp")
    with environment(QUIET_RAY):
        import ray
        from ray._private import ray_constants
        from ray._private.authentication import authentication_token_setup as tokens

        forget_token = tokens.AuthenticationTokenLoader.instance().reset_cache
        driver = psutil.Process()
        others = set(driver.children(recursive=True))
        # Ray reads this setting as it is imported, so LOOPBACK_ONLY reaches only its children.
        on_loopback = _replaced(ray_constants, ENABLE_RAY_CLUSTER=False)
        with environment(settings), on_loopback:
            forget_token()
            try:
                _start(cpus)
                yield
            finally:
                # A worker deep in compiled code would outlive Ray's own shutdown.
                started = set(driver.children(recursive=True)) - others
                ray.shutdown()
                for process in started:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        process.kill()
                psutil.wait_procs(started, timeout=2)
                forget_token()


def _start(cpus: int | None) -> None:
    from ray._private.node import Node

    usable = usable_cpus()
    if cpus and cpus > usable:
        log.warning(f"--cpus {cpus}: this process may use only {usable}, so more will not help.")
    try:
        with _replaced(Node, **dict.fromkeys(_SIDE_SERVICES, lambda *_, **__: None)):
            sizes = {"num_cpus": cpus or usable, "_memory": _slurm_memory()}
            connect(address="local", include_dashboard=False, **sizes)
    except Exception as error:
        # Ray raises plain Exceptions too.
        raise WorkError(
            f"Ray could not start: {error}\nIf its temporary folder is full or read-only, set "
            "RAY_TMPDIR to a short path where you can write. --in-process runs without Ray."
        ) from error


def usable_cpus() -> int:
    """Within a CPU set, a container's limit and a Slurm job. Ray would know only the second."""
    from joblib import cpu_count

    limits = [cpu_count()]
    if (granted := os.environ.get("SLURM_CPUS_ON_NODE", "")).isdecimal():
        limits.append(int(granted))
    return max(min(limits), 1)


def _slurm_memory() -> int | None:
    """The bytes for tasks and actors in a Slurm job, of which Ray would see the whole machine."""
    node, each, cores = (
        int(value) if (value := os.environ.get(f"SLURM_{name}", "")).isdecimal() else 0
        for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE")
    )
    # As Ray does, it leaves the rest to the driver and to stored objects.
    return int(0.7 * (node or each * cores) * 2**20) or None
