"""A Ray of our own that talks to loopback alone and leaves no process behind."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from unittest import mock

import psutil

from runner.execution.connection import ONE_THREAD, QUIET_RAY, connect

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
    os.environ.update(LOOPBACK_ONLY | ONE_THREAD)
    if len(os.fsencode(tempfile.gettempdir())) > _LONGEST_TEMP_FOLDER:
        os.environ.setdefault("RAY_TMPDIR", "/tmp")
    import ray

    driver = psutil.Process()
    others = set(driver.children(recursive=True))
    try:
        with _without_side_services():
            connect(address="local", num_cpus=cpus, include_dashboard=False)
        yield
    finally:
        # A worker deep in compiled code would outlive Ray's own shutdown.
        started = set(driver.children(recursive=True)) - others
        ray.shutdown()
        for process in started:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(started, timeout=2)
