"""One BLE connection to a logger: the handshake, and then sealed messages."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from bleak import BleakClient

from quaylog.errors import DeviceError
from quaylog.link.ble import keys
from quaylog.link.ble.adapter import FAULTS, Adapter, AdvertisingLogger
from quaylog.link.ble.aes import Aes
from quaylog_firmware.link import messages
from quaylog_firmware.link.ble import service, session
from quaylog_firmware.link.ble.window import Window

_CONNECT_TIMEOUT_S = 15.0
_HANDSHAKE_TIMEOUT_S = 4.0
_PUMP_EVERY_S = 0.1
# Packets that keep coming put off a time-out, but not for ever.
_LONGEST_MESSAGE_S = 30.0
# A logger acknowledges each request, even in a card's stall. Notifications can stop while the connection holds.
_STALLED_AFTER_S = 1.8
# The system's Bluetooth may never finish a call on a connection that has stalled.
_CALL_TIMEOUT_S = 5.0


class Connection:
    """Its calls raise one of FAULTS once it is broken, and DeviceError if to connect again would not help."""

    def __init__(self, adapter: Adapter, logger: AdvertisingLogger, name: str) -> None:
        self._name = name
        self._key = keys.load(logger.serial)
        self._outbox: list[bytes] = []
        self._inbox: asyncio.Queue[bytes] = asyncio.Queue()
        self._arrived: list[bytearray] = []
        # While a reply is awaited: when the last packet came, or the request went.
        self._quiet_since_s: float | None = None
        self._window = Window(self._outbox.append, messages.MAX_REPLY_BYTES + session.MAX_OVERHEAD_BYTES)
        self._bleak = BleakClient(
            logger.device, lambda _: self._inbox.put_nowait(b""), timeout=_CONNECT_TIMEOUT_S, backend=adapter.client
        )

    async def open(self) -> None:
        await self._bleak.connect()
        async with asyncio.timeout(_CONNECT_TIMEOUT_S):
            await self._bleak.start_notify(service.TO_HOST_UUID, lambda _, data: self._inbox.put_nowait(bytes(data)))
        hello = session.new_hello()
        self._window.send(hello)
        if not await self._work(lambda: bool(self._arrived), _HANDSHAKE_TIMEOUT_S):
            raise TimeoutError("it did not answer")
        self._accept(hello, bytes(self._arrived.pop()))
        self._window.send(self._session.proof)
        if not await self._work(lambda: not self._window.sending(), _HANDSHAKE_TIMEOUT_S):
            raise TimeoutError("it did not answer")

    def _accept(self, hello: bytes, answer: bytes) -> None:
        if answer[:1] != hello[:1]:
            raise DeviceError(
                f"{self._name}: uses another version of the BLE protocol. Update quaylog, and the firmware."
            )
        challenge, proof = answer[: session.CHALLENGE_BYTES], answer[session.CHALLENGE_BYTES :]
        self._session = session.Session(self._key.secret, hello + challenge, session.HOST, Aes)
        if not self._session.accepts(proof):
            raise DeviceError(
                f"{self._name}: does not have this computer's key. Its key has been changed, "
                f"or another device is posing as it. {keys.HOW_TO_GET}"
            )
        # bleak's own figure is wrong on some systems.
        self._window.mtu = session.mtu_in(challenge)

    async def send(self, message: bytes) -> None:
        if self._quiet_since_s is None:
            self._quiet_since_s = _now_s()
        self._window.send(self._session.seal(message))
        await self._pump(0)

    async def receive(self, timeout_s: float) -> bytes | None:
        if not await self._work(lambda: bool(self._arrived), timeout_s):
            if self._quiet_since_s is not None and _now_s() - self._quiet_since_s >= _STALLED_AFTER_S:
                raise TimeoutError("its notifications have stalled")
            return None
        self._quiet_since_s = None
        message = self._session.unseal(self._arrived.pop(0))
        if message is None:
            raise ConnectionError("a reply was forged or damaged")
        return message

    async def close(self) -> None:
        with suppress(*FAULTS):
            async with asyncio.timeout(_CALL_TIMEOUT_S):
                await self._bleak.disconnect()

    async def _work(self, is_done: Callable[[], bool], silence_s: float) -> bool:
        """Trade packets until `is_done`, or until none has come for so long."""
        began_s = heard_s = pumped_s = _now_s()
        while True:
            elapsed_s, pumped_s = _now_s() - pumped_s, _now_s()
            await self._pump(elapsed_s)
            left_s = min(heard_s + silence_s, began_s + max(silence_s, _LONGEST_MESSAGE_S)) - _now_s()
            if is_done() or left_s <= 0:
                return is_done()
            with suppress(TimeoutError):
                async with asyncio.timeout(min(left_s, _PUMP_EVERY_S)):
                    packet = await self._inbox.get()
                heard_s = _now_s()
                self._quiet_since_s = None if self._quiet_since_s is None else heard_s
                if (message := self._window.feed(packet)) is not None:
                    self._arrived.append(message)

    async def _pump(self, elapsed_s: float) -> None:
        if not self._bleak.is_connected:
            raise ConnectionError("it hung up")
        self._window.pump(round(1000 * elapsed_s))
        while self._outbox:
            async with asyncio.timeout(_CALL_TIMEOUT_S):
                await self._bleak.write_gatt_char(service.TO_LOGGER_UUID, self._outbox.pop(0), response=False)


def _now_s() -> float:
    return asyncio.get_running_loop().time()
