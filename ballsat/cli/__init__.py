"""The command line. `commands/` has the commands, and the rest is what runs any of them."""

import gc
import os
import sys

from ballsat.cli.signals import SIGNALS

M_MMAP_THRESHOLD = -3


def main(as_minisat: bool = False) -> None:
    SIGNALS.install()
    # No BLAS routine is called, and its threads cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    _return_freed_buffers()
    from ballsat.cli.group import run

    code = run(sys.argv[1:], as_minisat)
    os._exit(code)  # everything is flushed and closed, and freeing a large formula takes time


def _return_freed_buffers() -> None:
    """Left alone, glibc comes to keep freed buffers of up to 32 MB, which swell the peak."""
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(M_MMAP_THRESHOLD, 2**20)


def main_minisat() -> None:
    main(as_minisat=True)
