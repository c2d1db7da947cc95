"""The sbatch script of docs/cluster.md, as it stands there, on a real Ray of two nodes."""

import re
import secrets
import shutil
from pathlib import Path

import pytest

from tests.conftest import REPOSITORY
from tests.runner.study.harness import BIN, run, unshared, users_environment

STAND_INS = {
    "scontrol": """
        [ "$*" = "show hostnames node[2-3]" ] && printf 'node2\\nnode3\\n'
    """,
    "srun": """
        while [[ $1 == -* ]]; do [[ $1 == --nodelist=* ]] && export NODE=${1#*=}; shift; done
        # The head takes no task, so that only a worker that has joined can finish the study.
        [[ $NODE == node2 ]] && set -- "$@" --num-cpus=0
        # Ray starts no worker node under the setting that holds the others to loopback.
        [[ $NODE == node3 ]] && unset RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER
        # Given its address, it does not look for a route to the outside to learn it.
        [[ $NODE == node3 ]] && set -- "$@" --node-ip-address=127.0.0.3
        exec "$@" --object-store-memory=200000000
    """,
}


def test_the_documented_script_runs_a_study_on_two_nodes(study, tmp_path):
    if not shutil.which("ip"):
        pytest.skip("needs ip")
    page = (REPOSITORY / "docs/cluster.md").read_text()
    (tmp_path / "study.sbatch").write_text(re.search(r"```bash\n(#!.*?)```", page, re.S)[1])
    (home := tmp_path / "home").mkdir()
    # With this file in its home, the head does not ask the clouds' metadata services who it is.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    for name, body in STAND_INS.items():
        (home / name).write_text(f"#!/bin/bash{body}")
        (home / name).chmod(0o755)
    job = str(10**8 + secrets.randbelow(10**8))
    env = users_environment(HOME=str(home), RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0")
    env |= {"SLURM_JOB_ID": job, "SLURM_JOB_NODELIST": "node[2-3]", "SLURM_CPUS_PER_TASK": "1"}
    env["SLURM_MEM_PER_NODE"] = "4096"
    env["PATH"] = f"{home}:{BIN}:{env['PATH']}"
    hosts = Path("/etc/hosts").read_text() + "\n127.0.0.2 node2\n127.0.0.3 node3\n"
    (tmp_path / "hosts").write_text(hosts)
    (tmp_path / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
    no_dns = 'for file in hosts nsswitch.conf; do mount --bind $file /etc/$file; done; exec "$@"'
    offline = unshared("mount", no_dns, "sh")
    offline += unshared("net", 'ip link set lo up; exec "$@"', "sh")
    arguments = ["--grid", study, "--pairs=AB", "--set=grid.unit_lengths=100"]
    try:
        done = run(*offline, "bash", "study.sbatch", *arguments, cwd=tmp_path, env=env)
    finally:
        shutil.rmtree(f"/tmp/ray-{job}", ignore_errors=True)
    assert "4 done" in done.stdout
    assert not (home / ".ray/auth_token").exists()
