import errno
import os
import sqlite3
import subprocess

import numpy as np
import pytest

from runner.runs.ledger import open_ledger
from runner.runs.store import RunFolder
from runner.study.plan import BATCH_VALUES, Cell, PairOutcome
from tasks.errors import InputError

CELLS = [Cell("AB", "tfidf-kmeans", "word", 1, length, 40) for length in (50, 100, 200)]


def use(path):
    """Every statement that the ledger has. Returns the statuses that it ends with."""
    with open_ledger(path, batches=2) as ledger:
        done, failed, short = ledger.plan(CELLS, ["paper"])
        ledger.record(done, np.ones((1, 2, len(BATCH_VALUES))))
        ledger.mark([failed], "failed", "an error")
        ledger.mark([short], "too_short")
        assert ledger.plan(CELLS, ["paper"]) == [failed]
        assert ledger.holds() and not ledger.embedded_by()
        ledger.forget_neural_plan()
        assert ledger.plan_pairs("delta", "basis", ["AB", "AA"]) == ["AB", "AA"]
        ledger.record_pair("AB", "delta", PairOutcome("ok", {"score": 1}))
        assert ledger.plan_pairs("delta", "basis", ["AB", "AA"]) == ["AA"]
        assert ledger.plan_pairs("delta", "other", ["AB"]) == ["AB"]
        ledger.forget("delta")
        assert ledger.read_pairs().empty
        ledger.commit()
        assert ledger.scores(CELLS[0], "paper").all()
        return ledger.read(["AB"])[0]["status"].tolist()


def test_planning_again_revives_only_what_failed(tmp_path):
    assert use(tmp_path / "ledger") == ["ok", "pending", "too_short"]


def test_an_old_sqlite_takes_every_statement(tmp_path, monkeypatch):
    if not (old := os.environ.get("RUNNER_TEST_OLD_SQLITE")):
        pytest.skip("needs a sqlite3 program before 3.35 in RUNNER_TEST_OLD_SQLITE")
    statements, connect = [], sqlite3.connect

    def traced(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(statements.append)
        return connection

    with monkeypatch.context() as tracing:
        tracing.setattr(sqlite3, "connect", traced)
        statuses = use(tmp_path / "ledger")
    script = ";\n".join(statements) + ";"
    command = [old, "-bail", tmp_path / "old"]
    subprocess.run(command, input=script.encode(), stdout=subprocess.DEVNULL, check=True)
    with open_ledger(tmp_path / "old", batches=2) as ledger:
        assert ledger.read()[0]["status"].tolist() == statuses


@pytest.mark.parametrize(
    ("call", "code"), [("lockf", errno.ENOSYS), ("lockf", errno.ENOLCK), ("flock", errno.ENOLCK)]
)
def test_a_file_system_without_locks_is_named(call, code, tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(f"fcntl.{call}", refuse)
    with (
        pytest.raises(InputError, match=r"without file locks.*--out"),
        RunFolder(tmp_path).locked(),
    ):
        pass
