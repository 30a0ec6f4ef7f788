"""quaylog devices, status and config."""

import json
from collections.abc import Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import AsJson, print_json, print_line
from quaylog.cli.device import contact as words
from quaylog.cli.device.contact import Device, contact
from quaylog.errors import InputError

if TYPE_CHECKING:
    from quaylog.link.client import Fields
    from quaylog.link.discovery import Board

_WAITING = {
    "schedule": "waiting for the schedule",
    "card": "waiting for a card that can be written",
    "card_full": "waiting for room on the card: pull its logs, and erase them",
    "battery": "waiting for the battery to be charged",
}
_RTC = {
    "stopped": "; the DS3231 has lost the time (check its coin cell)",
    "absent": "; no DS3231, so a power cut will lose the time",
}
_AUDIO = {
    "card_full": "stopped, to leave the rest of the card for levels",
    "card_error": "stopped, as the card could not be written",
    "no_memory": "not recording, for lack of memory: try audio=continuous, or restart the logger",
}


def devices(
    ble: Annotated[bool, typer.Option("--ble", help="Also look for loggers in BLE range.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the loggers that are connected by USB."""
    from quaylog.link.discovery import NO_LOGGER, find_boards

    boards = find_boards(ble=ble)
    if as_json:
        print_json({"devices": [_board_json(board) for board in boards]})
        return
    for board in boards:
        print_line(board.describe())
    if not boards:
        print_line(NO_LOGGER)


def _board_json(board: "Board") -> "Fields":
    status = board.status or {}
    return {
        "device": board.device,
        "name": status.get("settings", {}).get("name"),
        **{key: status.get(key) for key in ("serial", "firmware", "logging")},
        "problem": board.problem,
    }


def status(device: Device = None, as_json: AsJson = False) -> None:
    """Show what the logger is doing.

    It gives the level, log, clock, card, battery, sensors and last calibrator check.
    """
    with contact(device) as (client, clock):
        shown = _status_json(client.status(), clock)
    if as_json:
        print_json(shown)
        return
    for label, text in _status_rows(shown):
        print_line(f"{label:<12}{text}")


def status_rows(status: "Fields", clock: "Fields") -> list[tuple[str, str]]:
    """The lines of `quaylog status`, each as its label and its text."""
    return list(_status_rows(_status_json(status, clock)))


def _status_json(status: "Fields", clock: "Fields") -> "Fields":
    from quaylog.link.client import time_of

    check, free_kib = status["calibration"]["last"], status["card_free_kib"]
    return {
        **{key: status[key] for key in ("serial", "firmware")},
        "emulated": status["simulated"] is not None,
        "simulated": status["simulated"] == "sound",
        **{key: status[key] for key in ("logging", "log", "elapsed_s", "ended")},
        "lost_s": status["lost_ms"] / 1000,
        "time": time_of(status["clock"]),
        "clock_offset_s": 0.0 if clock["changed"] else clock["offset_ms"] / 1000,
        "card_free_bytes": None if free_kib is None else free_kib * 1024,
        **{key: status[key] for key in ("settings", "full_scale_db", "levels")},
        **{key: status.get(key) for key in ("waiting", "rtc", "card_problem", "battery")},
        "battery_v": status.get("battery_mv") and status["battery_mv"] / 1000,
        **{key: status.get(key) for key in ("wind_m_s", "ais_lines", "audio", "radio")},
        "flags": _flag_names(status["flags"]),
        "last_check": check and words.check_json(check),
    }


def _flag_names(bits: int) -> list[str]:
    if not bits:
        return []
    # This brings in pandas, which takes longer than all the rest of the command.
    from quaylog.history import Flag

    return Flag(bits).names


def _status_rows(status: "Fields") -> Iterator[tuple[str, str]]:
    settings, check, free_bytes = status["settings"], status["last_check"], status["card_free_bytes"]
    simulated = ", simulated" if status["emulated"] else ""
    yield "Logger", f"{settings['name']} (serial {status['serial']}, firmware {status['firmware']}{simulated})"
    yield "Logging", _logging_text(status)
    levels = [f"{name} {level:.1f}" for name, level in (status["levels"] or {}).items() if level is not None]
    yield "Level", ", ".join(levels) + " dB" if levels else "none yet"
    if status["flags"]:
        yield "Flags", ", ".join(status["flags"])
    offset = words.offset_text(round(status["clock_offset_s"] * 1000))
    yield "Clock", f"{words.time_text(status['time'])}, {offset}{_RTC.get(status['rtc'], '')}"
    no_card = status["card_problem"] or "none, or it cannot be read"
    yield "Card", no_card if free_bytes is None else f"{words.size_text(free_bytes)} free"
    yield from _tripod_rows(status)
    yield "Front end", f"{settings['front_end']}, full scale {status['full_scale_db']:.2f} dB"
    yield "Calibrator", f"{words.time_text(check['time'])}: {words.check_text(check)}" if check else "never checked"


def _tripod_rows(status: "Fields") -> Iterator[tuple[str, str]]:
    """Only what is fitted or switched on."""
    settings = status["settings"]
    if status["battery_v"]:
        yield "Battery", f"{status['battery_v']:.2f} V, {status['battery']}"
    if settings.get("schedule", "always") != "always":
        yield "Schedule", f"{settings['schedule']} (UTC)"
    if status["wind_m_s"] is not None:
        yield "Wind", f"{status['wind_m_s']:.1f} m/s"
    if status["ais_lines"] is not None:
        yield "AIS", f"{status['ais_lines']:,} lines heard" if status["ais_lines"] else "nothing heard yet"
    if status["audio"]:
        mode = f"from LAF {settings['audio_trigger_db']:g} dB" if settings["audio"] == "loud" else settings["audio"]
        yield "Audio", f"{mode}: {_AUDIO.get(status['audio'], status['audio'])}"
    for label, key, is_on in (
        ("Wind", "wind_m_s", settings.get("wind_m_s_per_hz")),
        ("AIS", "ais_lines", settings.get("ais")),
        ("Audio", "audio", settings.get("audio", "off") != "off"),
    ):
        if is_on and status[key] is None:
            yield label, "not running, for lack of memory: switch another option off, and restart the logger"
    if status["radio"] not in (None, "off"):
        yield "BLE", status["radio"]


def _logging_text(status: "Fields") -> str:
    if status["waiting"]:
        return f"started, but {_WAITING.get(status['waiting'], status['waiting'])}"
    if not status["logging"]:
        return f"no (the last log ended: {status['ended']})" if status["ended"] else "no"
    lost = f", of which {status['lost_s']:g} s was lost" if status["lost_s"] else ""
    return f"{status['log']}, for {words.duration_text(status['elapsed_s'])}{lost}"


def config(
    changes: Annotated[
        list[str] | None, typer.Argument(metavar="KEY=VALUE", help="Settings to change.", show_default=False)
    ] = None,
    set_clock: Annotated[
        bool, typer.Option("--set-clock", help="Set the logger's clock from this computer's.")
    ] = False,
    device: Device = None,
    as_json: AsJson = False,
) -> None:
    """Show or change the logger's settings.

    For example: quaylog config name=north-quay record_ms=1000
    """
    texts = _split(changes or [])
    with contact(device, set_clock) as (client, _):
        settings = client.config()
        if texts:
            settings = client.config({key: _typed(key, text, settings) for key, text in texts.items()})
    if as_json:
        print_json(settings)
        return
    for key, value in sorted(settings.items()):
        print_line(f"{key}={value if isinstance(value, str) else json.dumps(value)}")


def _split(changes: list[str]) -> dict[str, str]:
    texts = {}
    for change in changes:
        key, equals, text = change.partition("=")
        if not (key and equals):
            raise InputError(f"{change!r} is not a change. Write KEY=VALUE with no spaces, such as record_ms=1000")
        if key in texts:
            raise InputError(f"{key!r} is given twice. Keep one.")
        texts[key] = text
    return texts


def _typed(key: str, text: str, settings: "Fields") -> object:
    """The setting's present value gives the type, so that name=007 stays text. The logger judges the value."""
    if key not in settings:
        nearest = get_close_matches(key, settings, n=1)
        advice = f"Did you mean {nearest[0]}?" if nearest else f"It has {', '.join(sorted(settings))}."
        raise InputError(f"The logger has no setting {key!r}. {advice}")
    if isinstance(settings[key], str):
        return text
    try:
        return json.loads(text)
    except ValueError:
        return text
