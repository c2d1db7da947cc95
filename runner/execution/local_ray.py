"""A Ray of our own that talks to loopback alone and leaves no process behind."""

import contextlib
import logging
import os
import secrets
import tempfile
from collections.abc import Iterator
from unittest import mock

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


def _without_side_services() -> contextlib.AbstractContextManager[object]:
    """No setting stops these, of which a local run uses none.

    The API server probes the clouds' metadata addresses. The monitors of logs and of autoscaling
    take time from the tasks.
    """
    services = ("start_api_server", "start_log_monitor", "start_monitor")
    return mock.patch.multiple("ray._private.node.Node", **dict.fromkeys(services, mock.DEFAULT))


@contextlib.contextmanager
def local_ray(cpus: int | None) -> Iterator[None]:
    # Without a token in the environment, Ray writes one in HOME, which may be read-only or full.
    settings = LOOPBACK_ONLY | ONE_THREAD | {"RAY_AUTH_TOKEN": secrets.token_hex(32)}
    if len(os.fsencode(tempfile.gettempdir())) > _LONGEST_TEMP_FOLDER:
        settings["RAY_TMPDIR"] = os.environ.get("RAY_TMPDIR", "/tmp")
    with environment(QUIET_RAY):
        import ray
        from ray._private.authentication import authentication_token_setup as tokens

        forget_token = tokens.AuthenticationTokenLoader.instance().reset_cache
        driver = psutil.Process()
        others = set(driver.children(recursive=True))
        # Ray reads this setting as it is imported, so LOOPBACK_ONLY reaches only its children.
        on_loopback = mock.patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False)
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
    usable = usable_cpus()
    if cpus and cpus > usable:
        log.warning(f"--cpus {cpus}: this process may use only {usable}, so more will not help.")
    try:
        with _without_side_services():
            connect(address="local", num_cpus=cpus or usable, include_dashboard=False)
    except Exception as error:
        # Ray raises plain Exceptions too.
        raise WorkError(
            f"Ray could not start: {error}\nIf its temporary folder is full or read-only, set "
            "RAY_TMPDIR to a short path where you can write. --in-process runs without Ray."
        ) from error


def usable_cpus() -> int:
    """Ray knows the machine's cores and a container's limit, but no CPU set and no Slurm job."""
    from ray._private.utils import get_num_cpus

    limits = [int(get_num_cpus(override_docker_cpu_warning=True))]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    if (granted := os.environ.get("SLURM_CPUS_ON_NODE", "")).isdecimal():
        limits.append(int(granted))
    return max(min(limits), 1)
