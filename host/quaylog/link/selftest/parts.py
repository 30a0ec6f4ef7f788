"""Checks of the other parts: the crystal against the DS3231, the card, the IEPE line and the battery."""

from statistics import fmean

from quaylog.link.client import Client, Fields
from quaylog.link.selftest.result import SelftestResult
from quaylog_firmware.log.format import BLOCK_BYTES
from quaylog_firmware.record import SAMPLE_RATE_HZ, TRACE_MS

_RATE_PAUSE_S = 6
# Over three times the 30 ppm of the Pico's crystal, and 9 s a day.
_RATE_LIMIT_PPM = 100
# How finely the firmware finds the start of a block.
_BLOCK_EDGE_US = 200
_BLOCK_NUMBERS = 1 << 20

_CARD_ROUNDS = 8
# Ten times what 100 ms records need, and twice what they need with audio.
_SLOWEST_KB_S = 25
_SLOWEST_FOR_AUDIO_KB_S = 100
_LONGEST_STALL_MS = 500

# The converter's 3.3 V, behind the front end's divider of 1 MΩ and 100 kΩ.
_BIAS_FULL_SCALE_V = 3.3 * 11
_SHORTED_V, _HEALTHY_V, _OPEN_V = 2, (8, 16), 19
# A charger gives up to 4.4 V, and the divider and the reference are good to 3 %.
_HIGHEST_V = 4.55

_CLOCK_FAULTS = {
    "absent": SelftestResult(
        "fail",
        "No DS3231 clock answers, so the time will be lost at every power cut.",
        "Check its 3.3 V and ground, and that SDA and SCL are not swapped.",
    ),
    "stopped": SelftestResult(
        "fail", "The DS3231 clock answers, but does not tick.", "Check its supply, or replace it."
    ),
    "busy": SelftestResult(
        "unknown", "The logger was too busy to time the clock's tick.", "Stop the log, and test again."
    ),
    "no_samples": SelftestResult(
        "fail", "No samples are being captured.", "Restart the logger, or run: quaylog install"
    ),
}
_ANOTHER_CARD = "Try another card, of class 10 and formatted as FAT32, and keep its wires under 10 cm."


def check_sample_rate(client: Client) -> SelftestResult:
    ticks: list[Fields] = []
    for pause_s in (0, _RATE_PAUSE_S):
        client.transport.receive(pause_s)
        ticks.append(client.request("selftest", step="tick"))
        if ticks[-1].get("blocks") is None:
            return _CLOCK_FAULTS[ticks[-1].get("fault", "no_samples")]
    first, last = ticks
    clock_s = (last["second"] - first["second"]) % 60
    if clock_s == 0:
        return _CLOCK_FAULTS["stopped"]
    sound_us = (
        (last["blocks"] - first["blocks"]) % _BLOCK_NUMBERS * TRACE_MS * 1000 - last["lead_us"] + first["lead_us"]
    )
    error_ppm = sound_us / clock_s - 1e6
    within_ppm = (max(first["within_us"], last["within_us"]) + _BLOCK_EDGE_US) / clock_s
    rate_hz = SAMPLE_RATE_HZ * (1 + error_ppm / 1e6)
    figures = {"rate_hz": rate_hz, "error_ppm": error_ppm, "uncertainty_ppm": within_ppm}
    message = f"{rate_hz:.1f} Hz by the DS3231: {round(error_ppm):+d} ± {within_ppm:.0f} ppm."
    if abs(error_ppm) > _RATE_LIMIT_PPM + within_ppm:
        advice = (
            f"The Pico's crystal is {'fast' if error_ppm > 0 else 'slow'}, or the DS3231 is wrong. "
            "Check that nothing changes machine.freq, then try another DS3231, then another Pico."
        )
        return SelftestResult("fail", message, advice, figures)
    return SelftestResult("pass", message, figures=figures)


def check_card(client: Client) -> SelftestResult:
    status = client.status()
    if status["logging"]:
        if status["lost_ms"]:
            return SelftestResult(
                "fail", f"The open log has lost {status['lost_ms']} ms of sound to stalls.", _ANOTHER_CARD
            )
        return SelftestResult(
            "unknown", "No sound has been lost from the open log.", "To time the card, stop the log and test again."
        )
    rounds = [client.request("selftest", step="card") for _ in range(_CARD_ROUNDS)]
    if problem := next((each["problem"] for each in rounds if "problem" in each), None):
        return SelftestResult(
            "fail", problem, "If a good card is in, check the socket's supply and its four signal wires."
        )
    if fault := next((each["fault"] for each in rounds if "fault" in each), None):
        advice = f"If it is full, pull and erase its logs. {_ANOTHER_CARD}"
        return SelftestResult(
            "fail", f"The card cannot be written ({fault}); {status['card_free_kib']} KiB are free.", advice
        )
    if not all(each["intact"] for each in rounds):
        return SelftestResult("fail", "The data read from the card differs from what was written.", _ANOTHER_CARD)
    return _judge_card_speed(rounds)


def _judge_card_speed(rounds: list[Fields]) -> SelftestResult:
    written_bytes = BLOCK_BYTES * sum(each["sectors"] for each in rounds)
    speed_kb_s = 1000 * written_bytes / sum(each["total_us"] for each in rounds)
    longest_ms = max(each["longest_us"] for each in rounds) / 1000
    figures = {"write_bytes_per_s": 1000 * speed_kb_s, "longest_write_ms": longest_ms}
    message = f"Writes at {speed_kb_s:.0f} kB/s; the longest write took {longest_ms:.0f} ms."
    if speed_kb_s < _SLOWEST_KB_S or longest_ms > _LONGEST_STALL_MS:
        return SelftestResult("fail", message, f"The card is too slow: logs would have gaps. {_ANOTHER_CARD}", figures)
    if speed_kb_s < _SLOWEST_FOR_AUDIO_KB_S:
        return SelftestResult(
            "warn", message, f"That is fast enough for levels, but slow for audio. {_ANOTHER_CARD}", figures
        )
    return SelftestResult("pass", message, figures=figures)


def check_iepe_bias(client: Client) -> SelftestResult | None:
    if client.config()["front_end"] != "iepe":
        return None
    bias_v = fmean(client.request("selftest", step="bias")["readings"]) / 65535 * _BIAS_FULL_SCALE_V
    message, figures = f"{bias_v:.1f} V on the line.", {"voltage_v": bias_v}
    if bias_v < _SHORTED_V:
        return SelftestResult("fail", message, "The cable is shorted, or the 24 V supply is off.", figures)
    if bias_v > _OPEN_V:
        return SelftestResult("fail", message, "The cable is open, or the preamplifier is not plugged in.", figures)
    if not _HEALTHY_V[0] <= bias_v <= _HEALTHY_V[1]:
        advice = f"Most preamplifiers rest at {_HEALTHY_V[0]} to {_HEALTHY_V[1]} V. Check the 4 mA source."
        return SelftestResult("warn", message, advice, figures)
    return SelftestResult("pass", message, figures=figures)


def check_battery(client: Client) -> SelftestResult:
    status = client.status()
    if status["battery_mv"] is None:
        advice = "If one is fitted, check its switch, and the divider between it and the Pico."
        return SelftestResult("unknown", "No battery is seen: the power comes from USB.", advice)
    voltage_v = status["battery_mv"] / 1000
    figures = {"voltage_v": voltage_v}
    if voltage_v > _HIGHEST_V:
        advice = "Check that the divider's two resistors are equal, and that it is wired to the cell and not to USB."
        return SelftestResult("fail", f"{voltage_v:.2f} V is too high for one lithium-ion cell.", advice, figures)
    if status["battery"] in ("low", "empty"):
        advice = "Charge it. If a voltmeter reads more at the cell, check the divider."
        return SelftestResult("fail", f"{voltage_v:.2f} V: the battery is {status['battery']}.", advice, figures)
    return SelftestResult("pass", f"{voltage_v:.2f} V.", figures=figures)
