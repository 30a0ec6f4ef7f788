"""The logger's latest record, and its running levels."""

from quaylog.acoustics.bands import LOGGER_BANDS
from quaylog.history.metadata import Flag
from quaylog.link.client import Client, Fields, time_of
from quaylog_firmware import record


def read_live(client: Client) -> Fields | None:
    """None before the logger's first record. docs/reference/logger.md lists the keys."""
    reply = client.request("live")
    if reply["levels"] is None:
        return None
    levels = _decibels(reply["levels"])
    return {
        "time": time_of(reply).isoformat(timespec="milliseconds"),
        "duration_s": reply["record_ms"] / 1000,
        **dict(zip(record.BROADBAND, levels, strict=False)),
        "flags": Flag(reply["flags"]).names,
        "bands": {
            quantity: {band.label: level for band, level in zip(LOGGER_BANDS, levels[first:], strict=False)}
            for quantity, first in zip(
                record.PER_BAND, (record.BAND_LEQ, record.BAND_SLOW, record.BAND_FAST), strict=True
            )
        },
        "running": {
            "duration_s": reply["running_s"],
            **dict(zip(("LAeq", "LASmax", "LAFmax"), _decibels(reply["running"]), strict=True)),
            "flags": Flag(reply["running_flags"] & ~record.SETTLING).names,
        },
        "logging": reply["logging"],
        "simulated": reply["simulated"] == "sound",
    }


def _decibels(levels_cdb: list[int]) -> list[float | None]:
    return [None if level_cdb == record.NO_LEVEL else level_cdb / 100 for level_cdb in levels_cdb]
