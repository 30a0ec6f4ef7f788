"""A board at MicroPython's raw REPL, through mpremote's transport."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport as MpremoteTransport

from quaylog.errors import DeviceError
from quaylog.link.client import Client, Fields
from quaylog.link.exchange import exchange
from quaylog.link.install.supported_boards import GET_MICROPYTHON
from quaylog.link.usb.transport import SerialTransport
from quaylog.safe_text import printable

_READ_TIMEOUT_S = 2.0
_PROMPT_TIMEOUT_S = 3.0
# The firmware ignores Ctrl-C on a busy line, and a transfer that was broken off takes the first for itself.
_PROMPT_ATTEMPTS = 3
_BOOT_ATTEMPTS = 15
_CHUNK_BYTES = 2048
_SOFT_RESET = b"\x04"
_TRACEBACK = "Traceback"
_NO_SPACE = ("OSError: 28", "OSError: [Errno 28] ENOSPC")


class Repl:
    def __init__(self, device: str) -> None:
        self.device = device
        with self._errors_named():
            self._remote = MpremoteTransport(device, timeout=_READ_TIMEOUT_S)
            self._remote.serial.write_timeout = _PROMPT_TIMEOUT_S

    def close(self) -> None:
        self._remote.serial.close()

    def enter(self) -> None:
        """Interrupt whatever runs, and restart the interpreter without main.py."""
        for _ in range(_PROMPT_ATTEMPTS):
            # mpremote prints what it heard instead of the prompt.
            with self._errors_named(), suppress(TransportError), redirect_stdout(io.StringIO()):
                self._remote.enter_raw_repl(timeout_overall=_PROMPT_TIMEOUT_S)
                return
        raise DeviceError(
            f"{self.device}: gives no MicroPython prompt. Unplug it, and try again. "
            f"If it has no MicroPython: {GET_MICROPYTHON}"
        )

    def run(self, program: str) -> None:
        with self._errors_named():
            self._remote.exec(program)

    def value(self, expression: str) -> Any:
        with self._errors_named():
            return self._remote.eval(expression)

    def write(self, path: str, data: bytes) -> None:
        """mpremote's own `fs_writefile` raises a board's fault as OSError, which could not be told from a port's."""
        self.run(f"file = open({path!r}, 'wb')")
        for start in range(0, len(data), _CHUNK_BYTES):
            self.run(f"file.write({data[start : start + _CHUNK_BYTES]!r})")
        self.run("file.close()")

    def restart(self) -> None:
        """Run main.py. Unlike a hard reset, a soft one keeps the port and the processor's clock."""
        with self._errors_named():
            self._remote.exit_raw_repl()
            self._remote.read_until(1, b">>> ", timeout_overall=_PROMPT_TIMEOUT_S)
            self._remote.serial.write(_SOFT_RESET)
            self._remote.read_until(1, b"soft reboot\r\n", timeout_overall=_PROMPT_TIMEOUT_S)

    def await_firmware(self, settings: Fields) -> Fields:
        """Give these settings to the logger that `restart` has started, and return its status."""
        port = _NotingPort(self._remote.serial)
        client = Client(SerialTransport(port, self.device))
        try:
            exchange(client.transport, {"command": "status"}, _BOOT_ATTEMPTS)
        except DeviceError as error:
            _, found, rest = port.heard.decode(errors="replace").partition(_TRACEBACK)
            said = _board_text(found + rest.partition("MicroPython ")[0]) or str(error)
            raise DeviceError(f"{self.device}: the firmware is installed, but did not start.\n{said}") from error
        client.config(settings)
        return client.status()

    @contextmanager
    def _errors_named(self) -> Iterator[None]:
        try:
            yield
        except TransportExecError as error:
            fault = _board_text(error.error_output).splitlines()[-1]
            if fault in _NO_SPACE:
                raise DeviceError(
                    f"{self.device}: the board's flash is full. Remove files of your own, which mpremote ls shows."
                ) from error
            raise DeviceError(
                f"{self.device}: the board reported an error ({fault}). Run quaylog install again."
            ) from error
        except (TransportError, OSError, struct.error, SyntaxError, ValueError) as error:
            raise DeviceError(
                f"{self.device}: the connection was lost. Check the cable, and run quaylog install again."
            ) from error


class _NotingPort:
    """A port that keeps what it reads, since the link drops a traceback as noise between frames."""

    def __init__(self, port: Any) -> None:
        self.heard = b""
        self.write, self.close = port.write, port.close
        self._port = port

    @property
    def timeout(self) -> float | None:
        return float(self._port.timeout)

    @timeout.setter
    def timeout(self, timeout_s: float | None) -> None:
        self._port.timeout = timeout_s

    @property
    def in_waiting(self) -> int:
        return int(self._port.in_waiting)

    def read(self, size: int, /) -> bytes:
        data = bytes(self._port.read(size))
        self.heard += data
        return data


def _board_text(text: str) -> str:
    return printable(text, "", keep="\n").strip()
