"""The transport over pyserial: a USB port, or a URL such as socket://127.0.0.1:5922."""

import errno
import select
import time
from collections import deque
from typing import Protocol

import serial
from serial.urlhandler import protocol_socket

from quaylog.errors import DeviceError, InputError
from quaylog_firmware.link import frames, messages

READ_TIMEOUT_S = 0.05
_WRITE_TIMEOUT_S = 2.0
# USB ignores the rate, except that 1200 baud sends some boards to their boot loader.
_BAUD = 115_200
_BACKSPACE = b"\b"


class SerialPort(Protocol):
    """The part of a pyserial port that is used."""

    timeout: float | None

    @property
    def in_waiting(self) -> int: ...
    def read(self, size: int, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...
    def close(self) -> None: ...


class SerialTransport:
    def __init__(self, port: SerialPort, name: str) -> None:
        self.name = name
        self._port = port
        # A socket:// port says 1 however many bytes wait, and to read them singly is slow. So it is waited for here.
        self._socket = port if isinstance(port, protocol_socket.Serial) else None
        timeout_s = 0 if self._socket else READ_TIMEOUT_S
        # Setting it reconfigures an open port, on Windows with SetCommState. So it is never set again.
        if port.timeout != timeout_s:
            port.timeout = timeout_s
        self._parser = frames.FrameParser(messages.MAX_REPLY_BYTES)
        self._received: deque[bytes] = deque()
        self._sent = b""

    @classmethod
    def open(cls, device: str) -> "SerialTransport":
        try:
            port = serial.serial_for_url(
                device, _BAUD, timeout=READ_TIMEOUT_S, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
            )
        except ValueError as error:
            raise InputError(f"{device}: is not a serial port or a pyserial URL ({error}). {_SEE_DEVICES}") from error
        except OSError as error:
            raise _open_error(device, error) from error
        return cls(port, device)

    def send(self, message: bytes) -> None:
        self._sent = message
        self._write(frames.encode(message))

    def receive(self, timeout_s: float) -> bytes | None:
        # Silence is counted in reads as well as by the clock, since a simulated port keeps its own time.
        silent_reads = round(timeout_s / READ_TIMEOUT_S)
        deadline = time.monotonic() + timeout_s
        while not self._received and silent_reads > 0 and time.monotonic() < deadline:
            data = self._read()
            silent_reads -= not data
            self._received.extend(self._parser.feed(data))
        message = self._received.popleft() if self._received else None
        if message == self._sent:
            self._leave_repl()
        return message

    def close(self) -> None:
        self._port.close()

    def _leave_repl(self) -> None:
        """Only a prompt echoes a request. Rub it out, to leave the prompt's line as it was."""
        self._write(_BACKSPACE * len(frames.encode(self._sent)))
        raise DeviceError(
            f"{self.name}: the board is at MicroPython's prompt, not running Quaylog. "
            "Switch it off and on again; if that does not help, install the firmware."
        )

    def _write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except serial.SerialTimeoutException as error:
            raise DeviceError(
                f"{self.name}: does not accept data. Check that it is a logger, and restart it."
            ) from error
        except OSError as error:
            raise self._lost() from error

    def _read(self) -> bytes:
        try:
            if self._socket:
                select.select([self._socket], [], [], READ_TIMEOUT_S)
                return self._port.read(2 * messages.MAX_REPLY_BYTES)
            return self._port.read(max(self._port.in_waiting, 1))
        except OSError as error:
            raise self._lost() from error

    def _lost(self) -> DeviceError:
        return DeviceError(
            f"{self.name}: the connection was lost. Check the cable, the power, and that no other program is using it."
        )


_SEE_DEVICES = "To list the loggers on USB, run: quaylog devices"


def _open_error(device: str, error: OSError) -> DeviceError | InputError:
    cause = error.__context__
    if device.lower().startswith(("socket://", "rfc2217://")):
        if not isinstance(cause, OSError) or isinstance(cause, serial.SerialException):
            return InputError(f"{device}: is not a complete address. Write it like socket://127.0.0.1:5922")
        return DeviceError(
            f"{device}: nothing answers there ({cause.strerror or cause}). "
            "Check the address, and that quaylog sim serve is running."
        )
    # On Windows pyserial gives no error number, only the text of the error; a port in use is "access denied".
    if error.errno in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return DeviceError(f"{device}: is in use. Close the other program (Thonny, mpremote, a terminal, a pull).")
    if error.errno in (errno.EACCES, errno.EPERM):
        return DeviceError(
            f"{device}: you have no permission to open it. On Linux, join the port's group and log in again: "
            "sudo usermod -aG dialout $USER (uucp on Arch)."
        )
    if error.errno == errno.ENOENT or "FileNotFoundError" in str(error):
        return DeviceError(f"{device}: there is no such port. {_SEE_DEVICES}")
    return DeviceError(f"{device}: cannot be opened as a serial port ({error}). {_SEE_DEVICES}")
