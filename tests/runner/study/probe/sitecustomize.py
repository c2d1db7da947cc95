"""Loaded by every Python that has this folder on its path. See `Probe` in ../harness.py."""

import json
import os
import sys
import time
from importlib.machinery import PathFinder
from pathlib import Path

CONTROL = Path(os.environ["RUNNER_TEST_PROBE"])


def note(kind, what):
    with (CONTROL / kind).open("a") as log:
        log.write(json.dumps({"what": what, "pid": os.getpid()}) + "\n")
    while (limit := setting(f"hold-{kind}")) and (CONTROL / kind).read_text().count("\n") > limit:
        (CONTROL / f"held-{kind}-{os.getpid()}").touch()
        time.sleep(0.05)


def setting(name):
    try:
        return json.loads((CONTROL / name).read_text())
    except (FileNotFoundError, ValueError):
        return None


def watch_scoring(module):
    original = module._score

    def score(job, *arguments):
        note("scored", [[*job.cell, batch] for batch in job.batches])
        if setting("raise") == list(job.cell):
            raise ZeroDivisionError("planted by a test")
        return original(job, *arguments)

    module._score = score


def watch_embedding(module):
    original = module.Encoder.embed

    def embed(self, units):
        note("embedded", [units[0], len(units)])
        return original(self, units)

    def on_the_cpu(self, options, device="cpu"):
        load(self, options, device if setting("real-gpu") else "cpu")

    # The tests' GPUs exist only in Ray's accounts.
    load, module.Encoder.__init__, module.Encoder.embed = module.Encoder.__init__, on_the_cpu, embed


def shorten_items(module):
    module.ITEM_SECONDS = 0.002


PATCHES = {
    "runner.execution.scoring": watch_scoring,
    "tasks.neural.encoder": watch_embedding,
    "runner.study.plan": shorten_items,
}


class Patcher:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name not in PATCHES:
            return None
        spec = PathFinder.find_spec(name, path)
        execute = spec.loader.exec_module
        spec.loader.exec_module = lambda module: (execute(module), PATCHES[name](module))
        return spec


sys.meta_path.insert(0, Patcher)
