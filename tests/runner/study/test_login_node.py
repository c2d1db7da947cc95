"""One launch from a user's script, on a machine with all that universities' machines have."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from itertools import repeat
from pathlib import Path

import pytest

from tests.runner.study.harness import free_port, run, unshared, users_environment
from tests.runner.study.test_tracking import check_records
from tests.tasks.neural.stand_in_hub import serving_hub
from tests.tasks.neural.tiny_star import build_tiny_star

SCRIPT = """
import json, logging, os, sys
from runner import launch
from runner.execution.on_ray import RayExecutor

logging.basicConfig()
logging.getLogger("runner").setLevel(logging.INFO)
seen, before = {"chdir": []}, dict(os.environ)
sys.addaudithook(lambda event, to: seen["chdir"].append(str(to)) if event == "os.chdir" else None)
close = RayExecutor.close
RayExecutor.close = lambda self: (seen.update(slots=self.slots()), close(self))
settings = {
    "grid.methods": ["tfidf-kmeans", "neural-cosine"],
    "grid.unit_lengths": 100,
    "neural": {"model": "tiny/model", "tokenizer": "tiny/tokenizer"},
}
run = launch("study.yaml", pairs="AB", overrides=settings)
seen["changed"] = sorted({name for name, _ in os.environ.items() ^ before.items()})
print(json.dumps(seen | {"statuses": sorted(set(run.cells["status"]))}))
"""


@pytest.fixture
def postgresql():
    """The address of a new PostgreSQL on loopback."""
    found = [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]
    if not (initdb := next(filter(None, found), None)):
        pytest.skip("needs PostgreSQL's initdb")
    with tempfile.TemporaryDirectory() as data:
        # It refuses to run as root.
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(data, user)

        def call(program, *arguments):
            command = [Path(initdb).with_name(program), "-D", data, *arguments]
            subprocess.run(command, user=user, cwd=data, check=True, stdout=subprocess.DEVNULL)

        port = free_port()
        call("initdb", "--no-sync", "--auth=trust", "--username=me", "--encoding=UTF8")
        call("pg_ctl", "start", "-o", f"-h 127.0.0.1 -p {port} -k '' -F", "-l", "log")
        try:
            yield f"postgresql://me@127.0.0.1:{port}/postgres"
        finally:
            call("pg_ctl", "stop", "--mode=immediate")


def test_read_only_home_one_core_useless_gpu_and_postgresql(study, tmp_path, postgresql):
    build_tiny_star(tmp_path / "star")
    (tmp_path / "home").mkdir()
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "tasks.py").write_text("raise SystemExit('the wrong tasks')")
    # Permissions would not stop root.
    confined = unshared("mount", 'mount -t tmpfs -o ro none home; exec "$@"', "sh")
    confined += ["taskset", "-c", min(os.sched_getaffinity(0))]
    env = users_environment(
        HOME=str(tmp_path / "home"),
        HF_HOME="hfcache",
        MLFLOW_TRACKING_URI=postgresql,
        RAY_OVERRIDE_RESOURCES='{"GPU": 1}',
        no_proxy="127.0.0.1",
    )
    for name in ("RUNNER_CACHE_DIR", "HF_HUB_CACHE", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"):
        env.pop(name, None)
    with serving_hub(tmp_path / "star") as hub:
        hub.faults = {"pytorch_model.bin": repeat(503, 1)}
        env["HF_ENDPOINT"] = hub.url
        done = run(*confined, sys.executable, "script.py", cwd=tmp_path, env=env)

    seen = json.loads(done.stdout)
    assert seen == {"chdir": [], "slots": 2, "changed": [], "statuses": ["ok"]}
    assert "The CPUs embed, though this machine has a GPU: torch 2." in done.stderr
    assert "on the CPU (pooler" in done.stderr
    assert list(tmp_path.glob("hfcache/hub/*/snapshots/*/pytorch_model.bin"))
    _, parent, _ = check_records(postgresql, tmp_path / "runs/small")
    assert parent.info.artifact_uri.startswith((tmp_path / "runs/mlflow-artifacts").as_uri())
