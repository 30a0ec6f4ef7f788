"""quaylog key: the keys that let this computer reach loggers over BLE."""

import sys

import typer

from quaylog.cli.console import print_line
from quaylog.cli.device.contact import Device, contact
from quaylog.errors import DeviceError, InputError

key = typer.Typer(help="Make, share or remove the key that switches a logger's BLE on.", no_args_is_help=True)


def _over_usb(device: str | None) -> str | None:
    from quaylog.link.discovery import ble_name

    if ble_name(device) is not None:
        raise InputError(
            f"{device}: a key is set or removed over USB only. Plug the logger in, and leave out --device."
        )
    return device


@key.command()
def new(device: Device = None) -> None:
    """Give the logger on USB a new key, and keep it on this computer. Any key that it had stops working."""
    from quaylog.link.ble import keys

    with contact(_over_usb(device)) as (client, _):
        status = client.status()
        path, state = keys.give_new_key(client, status["serial"])
    print_line(f"The logger has a new key, which is kept in {path}")
    if state == "failed":
        raise DeviceError("Its radio did not start. Restart it, and check that the board is a Pico 2 W, not a Pico 2.")
    name = status["settings"]["name"]
    print_line(
        f"BLE is on. Try: quaylog status --device ble:{name if name.replace('-', '').isalnum() else status['serial']}"
    )
    if status["radio"] != "off":
        print_line("Its old key no longer works. To give other computers the new one, run: quaylog key show")


@key.command()
def show() -> None:
    """Print this computer's keys, a line for each logger. Whoever has a line can control that logger."""
    from quaylog.link.ble import keys

    if not keys.serials():
        raise InputError(f"This computer has no key for any logger. {keys.HOW_TO_GET}")
    for serial in keys.serials():
        print_line(keys.load(serial).text)
    typer.echo("On the other computer, run quaylog key add and paste the logger's line.", err=True)


@key.command()
def add() -> None:
    """Add a key from another computer. Type or pipe in the line that `quaylog key show` printed there."""
    from quaylog.link.ble import keys

    if sys.stdin.isatty():
        text = typer.prompt("Key (not shown)", hide_input=True)
    else:
        # A key is ASCII, so this reads it from any encoding, the UTF-16 of Windows included.
        text = sys.stdin.buffer.read().replace(b"\0", b"").decode("latin-1")
    added = keys.parse_key(text)
    print_line(f"The key is kept in {keys.save(added)}")
    print_line(f"Try: quaylog status --device ble:{added.serial}")


@key.command()
def remove(device: Device = None) -> None:
    """Switch off BLE on the logger on USB. Its key is removed from the logger and from this computer."""
    from quaylog.link.ble import keys

    with contact(_over_usb(device)) as (client, _):
        keys.remove_key(client, client.status()["serial"])
    print_line("The logger has no key, and its BLE is off.")
