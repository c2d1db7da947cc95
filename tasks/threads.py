"""Numerical libraries get one thread each.

Our matrices are small and many, so more threads only fight, and they change the rounding. Work is
spread over processes instead.
"""

import contextlib
from collections.abc import Iterator

ONE_THREAD = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")},
    "VECLIB_MAXIMUM_THREADS": "1",
    "TOKENIZERS_PARALLELISM": "false",
}
"""The environment of a process of our own. A library reads it as it loads."""


@contextlib.contextmanager
def one_thread() -> Iterator[None]:
    """For a caller's process, which gets its own limits back. It is a decorator too."""
    import scipy.linalg  # noqa: F401 (SciPy has a BLAS of its own, and only a loaded one is found)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        yield
