"""The logs and reports of an NTi Audio XL2."""

import datetime as dt
import re
from dataclasses import replace

from quaylog.errors import InputError
from quaylog.history import Instrument
from quaylog.readers.meters.heading_meanings import meaning_of
from quaylog.readers.meters.layout import Layout
from quaylog.readers.tables import Heading, Sheet
from quaylog.readers.tables.made_grid import made_sheet
from quaylog.readers.time_zones import parse_zone

_MOMENT = r"(\d{4}-\d\d-\d\d)[, ]+(\d\d:\d\d:\d\d)"


def is_spectrum_report(headings: list[Heading]) -> bool:
    return [heading.text for heading in headings if heading.text][:1] == ["Band [Hz]"]


def layout_of(sheet: Sheet) -> Layout | None:
    """It is known by its title, or by its headings where only the table was copied."""
    if not (_title(sheet).startswith("XL2 ") or any(re.search(r"eq_dt\b", each.text) for each in sheet.headings)):
        return None
    above = "\n".join(" ".join(filter(None, row)) for row in sheet.titles)
    # What follows the next title is a summary of the whole, and a checksum.
    sheet = replace(sheet, ends_at_comment=True)
    if re.match(r"XL2 .*Reporting", _title(sheet)):
        sheet = _turned(sheet, above) if is_spectrum_report(sheet.headings) else sheet
        first = next((place for place, each in enumerate(sheet.headings) if each.key.endswith("date")), 0)
        times = tuple(range(first, first + 4)) if first + 4 <= len(sheet.headings) else ()
        report = replace(_facts(sheet, above), name="NTi XL2 report", role="report", stamps="start")
        return replace(report, start_columns=times[:2], end_columns=times[2:])
    if quantity := re.search(r"# RTA LOG Results (L\w+)\s*$", above):
        named = [Heading(f"{quantity[1]} {h.text}") if h.text[:1].isdigit() else h for h in sheet.headings]
        sheet = replace(sheet, headings=named)
    running = _running(sheet)
    cause = "has only cumulative levels. Set the meter to log LAeq_dt, or give its report file." if running else None
    log = replace(_facts(sheet, above), unread=running, without_levels=cause)
    return replace(log, step_s=_interval_s(above), last_stamp=_moment("End", above))


def _title(sheet: Sheet) -> str:
    return next((cell for row in sheet.titles for cell in row if cell), "")


def _facts(sheet: Sheet, above: str) -> Layout:
    device = re.search(r"SNo\. ([\w-]+),? FW([\d.]+)", above)
    zone = re.search(r"Time Zone: (UTC(?:[-+][\d:]+)?)", above)
    sensitivity = re.search(r"Sensitivity: ([\d.,]+ .?V/Pa)", above)
    calibrated = re.search(r"(User|Factory) (?:calibrated|adjusted) +(\d[\d: -]+\d)", above)
    notes = []
    if calibrated and sensitivity:
        notes.append(
            f"The XL2 was set to {sensitivity[1]} by a {calibrated[1].lower()} calibration of "
            f"{' '.join(calibrated[2].split())}. "
            "This does not replace the calibration checks before and after the measurement."
        )
    return Layout(
        sheet,
        "NTi XL2 log",
        role="log",
        is_a_meters=True,
        stamps="end",
        zone=parse_zone(zone[1]) if zone else None,
        instrument=Instrument("NTi Audio XL2", device[1] if device else None, device[2] if device else None),
        notes=tuple(notes),
    )


def _running(sheet: Sheet) -> frozenset[int]:
    """Averages and maxima without _dt run on from the start of the measurement."""
    meanings = [meaning_of(heading.text) for heading in sheet.headings]
    return frozenset(
        place
        for place, meaning in enumerate(meanings)
        if meaning and meaning.kind not in ("S", "F") and "_dt" not in sheet.headings[place].text.lower()
    )


def _interval_s(above: str) -> float | None:
    found = re.search(r"Log-Interval: (\d{1,4}):(\d\d):(\d\d(?:\.\d+)?)", above)
    return (int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3]) or None) if found else None


def _moment(name: str, above: str) -> dt.datetime | None:
    found = re.search(f"{name}: {_MOMENT}", above)
    try:
        return dt.datetime.fromisoformat(" ".join(found.groups())) if found else None
    except ValueError:
        return None


def _turned(sheet: Sheet, above: str) -> Sheet:
    """A spectrum report has a row for each quantity. Here it becomes one row, like a broadband report."""
    start, end = _moment("Start", above), _moment("End", above)
    if not (start and end):
        raise InputError(f"{sheet.place}: does not say when it starts and ends. Copy it from the meter again.")
    names, cells = ["Date", "Time", "Stop date", "Stop time"], f"{start} {end}".split()
    label = next(place for place, heading in enumerate(sheet.headings) if heading.text)
    for row in sheet.first_rows:
        if meaning_of(row[label]):
            names += [f"{row[label]} {heading.text}" for heading in sheet.headings[label + 1 :]]
            cells += row[label + 1 : len(sheet.headings)]
    return made_sheet(sheet.path, sheet.grid.form, names, [cells], "row")
