"""The largest test that we accept, well above any real use."""

from numbers import Integral

from tasks.errors import InputError

MAX_LABELS = 2_000_000
MAX_SURROGATES = 10_000_000
MAX_SURROGATE_LABELS = 10_000_000_000


def check_size(m: int, n_resamples: int) -> None:
    """Refuse a test of m labels that is meaningless, or would take too much time or memory."""
    if isinstance(n_resamples, bool) or not isinstance(n_resamples, Integral) or n_resamples < 1:
        raise InputError(
            "The number of surrogates (n_resamples) must be a whole number of at least 1, "
            f"not {n_resamples!r}. 1000 is usual."
        )
    if m > MAX_LABELS:
        raise InputError(
            f"{m:,} labels are over the limit of {MAX_LABELS:,} in one test. "
            "Use longer units, or test a part of the text."
        )
    most = min(MAX_SURROGATES, MAX_SURROGATE_LABELS // max(int(m), 1))
    if n_resamples > most:
        raise InputError(
            f"{n_resamples:,} surrogates of {m:,} labels are over the limit ({MAX_SURROGATES:,} "
            f"surrogates, and {MAX_SURROGATE_LABELS:,} for surrogates × labels). "
            f"Ask for at most {most:,} surrogates."
        )
