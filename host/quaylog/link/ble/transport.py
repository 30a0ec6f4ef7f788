"""The client's transport over BLE. When the connection breaks or stalls it makes another, for the next attempt."""

import asyncio

from quaylog.errors import DeviceError, InputError
from quaylog.link.ble.adapter import FAULTS, Adapter, AdvertisingLogger, find, scan
from quaylog.link.ble.connection import Connection

_CONNECT_ATTEMPTS = 3


def loggers_in_range(adapter: Adapter) -> list[AdvertisingLogger]:
    with asyncio.Runner(loop_factory=adapter.new_loop) as runner:
        return runner.run(scan(adapter))


class BleTransport:
    """`wanted` is the logger's name or serial number."""

    def __init__(self, adapter: Adapter, wanted: str) -> None:
        if not wanted.strip():
            raise InputError("ble: needs the logger's name or serial number after it. See: quaylog devices --ble")
        self.name = f"ble:{wanted}"
        self._adapter = adapter
        self._wanted = wanted
        self._connection: Connection | None = None
        self._runner = asyncio.Runner(loop_factory=adapter.new_loop)
        try:
            self._connect()
        except BaseException:
            self.close()
            raise

    def send(self, message: bytes) -> None:
        connection = self._connection or self._connect()
        try:
            self._runner.run(connection.send(message))
        except FAULTS:
            self._hang_up()

    def receive(self, timeout_s: float) -> bytes | None:
        try:
            return self._runner.run(self._connection.receive(timeout_s)) if self._connection else None
        except FAULTS:
            self._hang_up()
            return None

    def close(self) -> None:
        self._hang_up()
        self._runner.close()

    def _connect(self) -> Connection:
        for _ in range(_CONNECT_ATTEMPTS):
            logger = self._runner.run(find(self._adapter, self._wanted))
            # From now on, no other logger of that name will do.
            self._wanted = logger.serial
            try:
                return self._runner.run(self._open(logger))
            except FAULTS as error:
                cause = str(error) or "it timed out"
                self._hang_up()
        raise DeviceError(
            f"{self.name}: was found, but the connection keeps failing ({cause}). Move closer, or use USB."
        )

    async def _open(self, logger: AdvertisingLogger) -> Connection:
        self._connection = Connection(self._adapter, logger, self.name)
        try:
            await self._connection.open()
        except DeviceError:
            await self._connection.close()
            self._connection = None
            raise
        return self._connection

    def _hang_up(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            self._runner.run(connection.close())
