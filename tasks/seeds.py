"""Seeds derived from what is computed, so that order, grouping and worker never matter."""

import hashlib
import json


def derive_seed(*parts: str | int | None) -> int:
    """A 63-bit seed that depends on `parts` alone, on every machine and in every release."""
    digest = hashlib.sha256(json.dumps(parts).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1
