"""What glibc's allocator does with memory that was freed. Other systems' allocators are left to themselves."""

import ctypes
import gc
import sys

import numpy as np

# The most that glibc will keep for one array is 32 MiB.
_LARGE_BYTES = 30_000_000


def keep_freed_memory() -> None:
    """Before a stream of large arrays. Once it has freed a larger one, glibc no longer maps and clears each afresh."""
    np.empty(_LARGE_BYTES, np.uint8)


def return_freed_memory() -> None:
    """Before work that cannot use it, such as a library's, or that of threads with heaps of their own."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
