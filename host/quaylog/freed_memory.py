"""What Python's collector and glibc's allocator do with memory. Other allocators are left to themselves."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# The most that glibc will keep for one array is 32 MiB.
_LARGE_BYTES = 30_000_000
_SMALL_BYTES = 131_072
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8


def share_one_heap() -> None:
    """For the command, before it starts a thread: what is freed in a thread's own heap cannot all be returned."""
    _call("mallopt", _M_ARENA_MAX, 1)


def keep_freed_memory() -> None:
    """Before a stream of large arrays. Once it has freed a larger one, glibc no longer maps and clears each afresh."""
    import numpy as np

    np.empty(_LARGE_BYTES, np.uint8)


def return_freed_memory() -> None:
    """Before work that needs much memory of other sizes, such as a library's."""
    gc.collect()
    _call("malloc_trim", 0)


@contextmanager
def large_blocks_returned() -> Iterator[None]:
    """For a library whose buffers keep growing. In the heap, each would leave a hole when it moves."""
    return_freed_memory()
    _call("mallopt", _M_MMAP_THRESHOLD, _SMALL_BYTES)
    try:
        yield
    finally:
        _call("mallopt", _M_MMAP_THRESHOLD, _LARGE_BYTES)


@contextmanager
def lasting_imports() -> Iterator[None]:
    """For the command. Imports make no garbage, and what they make lasts, so the collector need never look at it."""
    known = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > known:
            gc.freeze()
        gc.enable()


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
