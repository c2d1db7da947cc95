"""Every command and function computes on one thread, and a caller gets its own limits back."""

import os
import pickle
import subprocess
import sys
import threading

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import runner
from tasks.threads import one_thread


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_a_function_has_one_thread_and_restores_the_callers_even_after_an_error():
    class Labels:
        def __array__(self, *_, **__):
            raise LookupError(blas_threads())

    function = runner.sequential_test
    with threadpool_limits(2):
        with pytest.raises(LookupError, match=r"^\{1\}$"):
            function(Labels(), Labels())
        assert blas_threads() == {2}
    assert pickle.loads(pickle.dumps(function)) is function


def test_calls_that_overlap_leave_the_callers_limit():
    entered, may_leave = threading.Event(), threading.Event()

    @one_thread()
    def second():
        entered.set()
        may_leave.wait()

    with threadpool_limits(2):
        with one_thread():
            (other := threading.Thread(target=second)).start()
            entered.wait()
        may_leave.set()
        other.join()
        assert blas_threads() == {2}


def test_a_library_that_a_command_loads_has_one_thread():
    script = """
import contextlib, sys, threadpoolctl
from runner.cli import main
sys.argv = ["runner", "--version"]
with contextlib.suppress(SystemExit):
    main()
import scipy.linalg
print({pool["num_threads"] for pool in threadpoolctl.threadpool_info()})
"""
    env = os.environ | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert done.stdout.endswith("{1}\n"), done.stderr
