"""The tables as a report prints them. Their headings in spreadsheets are short, and programs rely on those."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from quaylog.methods.sound_power import tables
from quaylog.survey.assessment import Cell, Table

Result = dict[str, Any]

_TITLES = {
    tables.YIELD: "Rejected passes by reason",
    tables.INTERVALS: "95 % confidence interval of the mean L'WA by octave (± dB)",
    tables.SHIPS: "Particulars of the ships",
}
_HEADINGS = {
    "Meaning": "Reason",
    "First": "As first reason",
    "Only": "As only reason",
    "Why": "Reason",
    "Its ±": "±",
    "Std. dev.": "Standard deviation",
    "Ships for ±0.5": "Ships needed",
    "Lasting (s)": "Duration (s)",
    "After closest point (s)": "Time from closest point (s)",
    "Over its neighbours (dB)": "Above adjacent bands (dB)",
    "hs (m)": "Source height (m)",
    "Sailing": "Direction",
    "From (°)": "Wind from (°)",
    "Parallel (m/s)": "Wind to microphone (m/s)",
    tables.LOW_OCTAVES: "Octaves with a margin below 7\xa0dB (Hz)",
}


def for_print(table: Table) -> Table:
    """With fuller headings, and without the checks' ids or a column of statistics that is empty."""
    shown = [
        place
        for place, name in enumerate(table.columns)
        if name != "Check" or table.title != tables.YIELD
        if table.title != tables.CLASSES or any(row[place] is not None for row in table.rows)
    ]
    return replace(
        table,
        title=_TITLES.get(table.title, table.title),
        columns=[_HEADINGS.get(name := table.columns[place], name) for place in shown],
        rows=table.rows if len(shown) == len(table.columns) else [[row[at] for at in shown] for row in table.rows],
        decimals={_HEADINGS.get(name, name): places for name, places in (table.decimals or {}).items()},
    )


def passes_in_brief(passes: Sequence[Result]) -> Table:
    """The level of a rejected pass is no result, so it is not shown."""
    rows: list[list[Cell]] = [
        [
            *(each["number"], _name_and_number(each), each["distance_m"], each["speed_km_h"]),
            *((None, None) if each["reasons"] else (each["LWA"], each["sigma_db"])),
            each["validity"],
        ]
        for each in passes
    ]
    columns = ("Pass", "Ship", "Distance (m)", "Speed (km/h)", "L'WA (dB)", "σ (dB)", "Validity")
    return Table("Sound power of each pass", columns, rows, "L'WA is in dB re 1 pW, and σ is its standard uncertainty.")


def _name_and_number(result: Result) -> str:
    return ", ".join(dict.fromkeys(filter(None, [result.get("name"), tables.ship_name(result)])))


def classes_in_brief(groups: Sequence[Result], most: int) -> Table:
    rows: list[list[Cell]] = [
        [
            *(each["ship_class"], each["ships"], each["LWA_mean"]),
            f"± {each['LWA_mean_interval_db']:.1f}" if tables.has_interval(each) else "too few ships to tell",
            each["LWA_energy_mean"],
        ]
        for each in groups[:most]
    ]
    title = "Sound power of the largest classes" if len(groups) > most else "Sound power by class"
    return Table(f"{title} (dB re 1 pW)", ("Class", "Ships", "Mean L'WA", "95 % interval", "Energy mean L'WA"), rows)
