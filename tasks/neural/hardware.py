"""What this machine can embed on."""

import contextlib
from collections.abc import Iterator


def best_device() -> str:
    """The GPU that this build of torch can use, else the CPU."""
    import torch

    if torch.cuda.is_available():
        return "cuda"
    return "mps" if torch.backends.mps.is_available() else "cpu"


def gpu_count() -> int:
    import torch

    return torch.cuda.device_count() or int(best_device() == "mps")


def why_no_gpu() -> str:
    import torch

    if not torch.backends.cuda.is_built():
        return f"torch {torch.__version__} was built without CUDA"
    cause = "no device is visible"
    try:
        torch.cuda.init()  # Unlike `is_available`, it says what is wrong, such as an old driver.
    except RuntimeError as error:
        cause = str(error).strip().partition("\n")[0].rstrip(".")
    return f"torch {torch.__version__} is built for CUDA {torch.version.cuda}, and says: {cause}"


def quickest_precision() -> str:
    """For the CPU. Without instructions of its own, bfloat16 is slower than float32."""
    import torch

    checks = ("_is_avx512_bf16_supported", "_is_amx_tile_supported")
    has_it = any(getattr(torch.cpu, check, bool)() for check in checks)
    return "bfloat16" if has_it else "float32"


@contextlib.contextmanager
def one_torch_thread() -> Iterator[None]:
    import torch

    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)
