"""Work on several cores, for steps that spend their time outside Python: in NumPy, a decoder or a read.

Results come in order, and an error comes where a plain loop would have met it. Work is never cut up by the number of
cores, so results do not depend on it. When the caller stops, by Ctrl-C or otherwise, no further work is begun.
The threads do not share the caller's `remembering.Memory` or `numpy.errstate`.
"""

import atexit
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import cache, partial
from itertools import starmap
from operator import call
from queue import SimpleQueue
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each thread holds a piece of work in memory, and more than these would only wait for the interpreter's lock.
_MOST_THREADS = 4
# On Windows, Ctrl-C does not end a wait that has no time limit.
_WAKE_S = 0.05

# Ends work that nobody waits for any more. A thread ends in silence on this very class, but not on a subclass of it.
Cancelled = SystemExit


def in_parallel(
    work: Callable[[Item], Result], items: Iterable[Item], most_threads: int = _MOST_THREADS
) -> Generator[Result, None, None]:
    """`map` on a thread for each core. `items` are taken on the caller's thread, one more than there are threads.

    Called from within such work, it adds no threads.
    """
    if _this_thread.shares_cores:
        for item in items:
            stop_if_cancelled()
            yield work(item)
        return
    count = min(core_count(), most_threads)
    with _one_blas_thread.held(), _Pool(count, shares_cores=True) as pool:
        yield from pool.results((partial(work, item) for item in items), count)


def in_lanes(steps: Iterable[tuple[Hashable, Callable[[], Result]]]) -> Generator[Result, None, None]:
    """`in_parallel` for work that keeps a state, as a filter does: a step waits for the last one in its lane."""
    last: dict[Hashable, threading.Event] = {}

    def chained(lane: Hashable, step: Callable[[], Result]) -> Callable[[], Result]:
        before, done = last.get(lane), threading.Event()
        last[lane] = done

        def in_turn() -> Result:
            while before and not before.wait(_WAKE_S):
                stop_if_cancelled()
            result = step()
            done.set()
            return result

        return in_turn

    return in_parallel(call, starmap(chained, steps))


def read_ahead(items: Iterable[Item], count: int = 1) -> Generator[Item, None, None]:
    """The same items, made on another thread, up to `count` before they are asked for."""
    source, end = iter(items), object()
    try:
        with _one_blas_thread.held(), _Pool(1, _this_thread.shares_cores) as pool:
            for item in pool.results(iter(lambda: partial(next, source, end), None), count):
                if item is end:
                    return
                yield item
    finally:
        if isinstance(source, Generator) and not getattr(source, "gi_running", False):
            source.close()


def stop_if_cancelled() -> None:
    """A piece of work that takes more than a few tenths of a second calls this as it goes."""
    if any(pool.is_cancelled for pool in _this_thread.pools):
        raise Cancelled


def core_count() -> int:
    """Of those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _ThreadState(threading.local):
    pools: tuple["_Pool", ...] = ()
    """The pool that the thread belongs to, and those whose work started it."""
    shares_cores = False


class _Pool:
    """`ThreadPoolExecutor` would finish its work at exit, and raise an error in a thread that still gave it more."""

    def __init__(self, count: int, shares_cores: bool) -> None:
        self.is_cancelled = False
        self._count, self._shares_cores, self._outer = count, shares_cores, _this_thread.pools
        self._tasks: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> "_Pool":
        _open_pools.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()
        _open_pools.discard(self)

    def cancel(self) -> None:
        """Returns once the work in hand has ended, so that the caller may close what it uses."""
        self.is_cancelled = True
        for _ in self._threads:
            self._tasks.put(None)
        # A stream that was left unfinished may be collected on any thread, or when none can run any more.
        if self not in _this_thread.pools and not sys.is_finalizing():
            for thread in self._threads:
                thread.join()

    def results(self, tasks: Iterator[Callable[[], Any]], ahead: int) -> Iterator[Any]:
        begun: deque[Future[Any]] = deque()
        while True:
            try:
                task = next(tasks, None)
            except Exception as error:
                begun.append(Future())
                begun[-1].set_exception(error)
                break
            if task is None:
                break
            begun.append(self._begin(task))
            del task
            if len(begun) > ahead:
                yield self._result(begun.popleft())
        while begun:
            yield self._result(begun.popleft())

    def _begin(self, task: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        self._tasks.put((task, future))
        if len(self._threads) < self._count and not self.is_cancelled:
            (thread := threading.Thread(target=self._work, name="quaylog", daemon=True)).start()
            self._threads.append(thread)
        return future

    def _result(self, future: Future[Any]) -> Any:
        while not self.is_cancelled:
            stop_if_cancelled()
            if future.done() or wait([future], _WAKE_S).done:
                return future.result()
        raise Cancelled

    def _work(self) -> None:
        _this_thread.pools, _this_thread.shares_cores = (*self._outer, self), self._shares_cores
        while (job := self._tasks.get()) and not self.is_cancelled:
            task, future = job
            try:
                future.set_result(task())
            except BaseException as error:
                future.set_exception(error)
            del job, task, future


class _BlasLimit:
    """BLAS has threads of its own, which would fight ours for the cores. Its setting is one for the whole process."""

    def __init__(self) -> None:
        self._lock, self._holders = threading.RLock(), 0
        self._limit: Any = None

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            self._holders += 1
            if self._holders == 1:
                self._limit = _blas().limit(limits=1)
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    self._limit.restore_original_limits()


@cache
def _blas() -> Any:
    # Only libraries that are already loaded are found.
    import numpy  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@atexit.register
def _cancel_all() -> None:
    """No thread may still be inside a library when that is unloaded."""
    pools = list(_open_pools)
    for pool in pools:
        pool.is_cancelled = True
    for pool in pools:
        pool.cancel()


_this_thread = _ThreadState()
_one_blas_thread = _BlasLimit()
_open_pools: set[_Pool] = set()
