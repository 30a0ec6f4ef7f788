"""This computer's Bluetooth, and the loggers that it can hear."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass

from bleak import BleakScanner
from bleak.backends.client import BaseBleakClient
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import BaseBleakScanner
from bleak.exc import BleakBluetoothNotAvailableError, BleakError

from quaylog.errors import DeviceError, InputError
from quaylog.link.ble import keys
from quaylog.safe_text import printable
from quaylog_firmware.link.ble.service import SERVICE_UUID

# What bleak raises for a connection that breaks.
FAULTS = (BleakError, OSError, EOFError)

# A logger advertises twice a second, and a computer hears only some of that.
_HEAR_ALL_S = 4.0
_LONGEST_SCAN_S = 12.0
_LOOK_EVERY_S = 0.1
_SERIAL_BYTES = 8


@dataclass(frozen=True)
class Adapter:
    """bleak's back ends, by default this computer's own, and the loop that they run on."""

    scanner: type[BaseBleakScanner] | None = None
    client: type[BaseBleakClient] | None = None
    new_loop: Callable[[], asyncio.AbstractEventLoop] | None = None


def this_computer() -> Adapter:
    return Adapter()


@dataclass(frozen=True)
class AdvertisingLogger:
    """What a logger advertises. Anyone can say as much: only the handshake proves it."""

    device: BLEDevice
    name: str
    serial: str

    def is_called(self, name: str) -> bool:
        return name.casefold() in (self.name.casefold(), self.serial)

    def __str__(self) -> str:
        return f"ble:{self.serial} ({self.name})"


async def scan(
    adapter: Adapter, is_enough: Callable[[list[AdvertisingLogger], float], bool] | None = None
) -> list[AdvertisingLogger]:
    """Listen until `is_enough` says so of what has been heard, and after how many seconds."""
    loop, heard = asyncio.get_running_loop(), []
    try:
        async with BleakScanner(backend=adapter.scanner) as scanner:
            began_s = loop.time()
            while (waited_s := loop.time() - began_s) < (_LONGEST_SCAN_S if is_enough else _HEAR_ALL_S):
                await asyncio.sleep(_LOOK_EVERY_S)
                heard = _loggers_in(scanner)
                if is_enough and is_enough(heard, waited_s):
                    break
    # Each system's own Bluetooth library has errors of its own, which bleak lets out when it first starts.
    except Exception as error:
        raise DeviceError(_no_bluetooth(error)) from error
    return heard


def _loggers_in(scanner: BleakScanner) -> list[AdvertisingLogger]:
    heard = []
    for device, data in scanner.discovered_devices_and_advertisement_data.values():
        serial = data.service_data.get(SERVICE_UUID, b"")
        if len(serial) == _SERIAL_BYTES:
            name = printable(data.local_name or "")
            heard.append(AdvertisingLogger(device, name, serial.hex()))
    return sorted(heard, key=lambda logger: (logger.name, logger.serial))


async def find(adapter: Adapter, name: str) -> AdvertisingLogger:
    """The one logger of this name or serial number whose key is here."""
    ours = keys.serials()
    if not ours:
        raise InputError(f"ble:{name}: this computer has no key for any logger. {keys.HOW_TO_GET}")

    def meant(heard: list[AdvertisingLogger]) -> list[AdvertisingLogger]:
        return [logger for logger in heard if logger.is_called(name) and logger.serial in ours]

    # Another logger of ours may bear the name, and to stop or erase that would be worse than to wait.
    least_s = 0 if len(ours) == 1 or name.lower() in ours else _HEAR_ALL_S
    heard = await scan(adapter, lambda heard, waited_s: waited_s >= least_s and bool(meant(heard)))
    found = meant(heard)
    if len({logger.serial for logger in found}) > 1:
        raise InputError(f"ble:{name}: more than one logger has that name. Choose: {', '.join(map(str, found))}")
    if found:
        return found[0]
    if strangers := [logger for logger in heard if logger.is_called(name)]:
        raise InputError(f"{strangers[0]}: this computer has no key for it. {keys.HOW_TO_GET}")
    others = f" In range: {', '.join(map(str, heard))}." if heard else ""
    raise DeviceError(
        f"ble:{name}: no such logger was found. Move closer, and check that it is on, that it has a key, "
        f"and that no other computer is connected to it.{others}"
    )


def _no_bluetooth(error: Exception) -> str:
    reason = error.reason.name if isinstance(error, BleakBluetoothNotAvailableError) else ""
    if reason == "POWERED_OFF":
        return "Bluetooth is switched off on this computer. Switch it on, or use USB."
    if reason.startswith("DENIED"):
        return "This terminal may not use Bluetooth. Allow it in the system's privacy settings, or use USB."
    if reason.startswith("NO_"):
        return "This computer has no adapter for Bluetooth Low Energy. Plug one in, or use USB."
    return (
        f"Bluetooth cannot be used on this computer ({error}). Check that it has an adapter "
        "and, on Linux, that BlueZ is running (systemctl start bluetooth); or use USB."
    )
