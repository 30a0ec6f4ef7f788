"""Running a function in a process of its own, which takes the libraries that it loads away with it when it ends.

Outside `processes_allowed`, the function is simply called: a program that embeds Python may have none to start.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from quaylog.errors import QuaylogError
from quaylog.freed_memory import return_freed_memory

P = ParamSpec("P")
T = TypeVar("T")

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

_is_allowed = ContextVar("processes allowed", default=False)


@contextmanager
def processes_allowed(allowed: bool = True) -> Iterator[None]:
    token = _is_allowed.set(allowed)
    try:
        yield
    finally:
        _is_allowed.reset(token)


def in_own_process(function: Callable[P, T]) -> Callable[P, T]:
    """For calls with no named arguments. One that is a function reports progress, and is called in this process."""

    @wraps(function)
    def call(*arguments: P.args, **named: P.kwargs) -> T:
        if named or not _is_allowed.get():
            return function(*arguments, **named)
        return_freed_memory()
        reporter = next(filter(callable, arguments), None)
        sent = [_report if callable(each) else each for each in arguments]
        command, pipe = [sys.executable, "-c", _PROGRAM, *sys.path], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
            try:
                return cast("T", _answer(process, (call, sent), reporter))
            finally:
                process.kill()

    return call


def serve() -> None:
    # Only messages may reach the pipe.
    sys.stdout = sys.stderr
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        _send("result", function(*arguments))
    except Exception as error:
        _send("error", error)


def _answer(process: "subprocess.Popen[bytes]", request: object, reporter: Any) -> Any:
    assert process.stdin and process.stdout
    with suppress(BrokenPipeError, EOFError, pickle.UnpicklingError):
        with process.stdin:
            pickle.dump(request, process.stdin)
        while (message := pickle.load(process.stdout))[0] == "progress":
            reporter(message[1])
        if message[0] == "error":
            raise message[1]
        return message[1]
    raise QuaylogError("A calculation ended before it had a result. The computer may have run out of memory.")


def _report(share: float) -> None:
    _send("progress", share)


def _send(kind: str, value: object) -> None:
    assert sys.__stdout__
    sys.__stdout__.buffer.write(pickle.dumps((kind, value)))
    sys.__stdout__.buffer.flush()
