"""A campaign's results as figures and tables. They show nothing that the results do not hold."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from quaylog.methods.sound_power.class_statistics import FEWEST_SHIPS
from quaylog.methods.sound_power.formulas import OCTAVES, THIRDS
from quaylog.survey.assessment import Cell, Figure, Table
from quaylog.survey.calibration import calibration_table
from quaylog.survey.check_titles import TITLES
from quaylog.wording import counted

Result = dict[str, Any]
Column = tuple[str, str | Callable[[Result], Cell]]

USABLE, REJECTED, CLASSES, SPECTRA = (
    "Usable passes",
    "Rejected passes",
    "L'WA by class (dB)",
    "Mean L'WA by octave (dB)",
)
SHIPS, WEATHER, TONES = "Ships", "Current, weather and residual noise", "Tones"
BY_OCTAVE, BY_THIRD = "L'Amax and L'WA by octave (dB)", "LAeq by third octave (dB)"
REMOVED, INTERVALS = "Sound removed from usable passes", "95 % interval by octave (± dB)"
KEPT, LOW_OCTAVES = "Peaks kept in usable passes", "Octaves under 7 dB"
SPEED, YIELD, CALIBRATION = "Dependence on speed", "Yield by reason", "Calibrator checks"

_MOST_TERMINAL_ROWS = 25
# The slope is known beforehand to lie between 0 and 40 dB, so a wider interval says little.
_WIDEST_SLOPE_DB = 10
_OF_SPREAD = ("LWA_mean_interval_db", "LWA_energy_mean_interval_db", "deviation_db", "ships_for_half_db")
_CLOCK_LETTERS = len("2026-05-12T09:00:00")
_OF_SHIPS = {
    "Pass": "number",
    "Validity": "validity",
    "Class": "ship_class",
    "Length (m)": "length_m",
    "Built": "year_built",
    "GT": "gross_tonnage",
    "DWT (t)": "deadweight_t",
    "Draught (m)": "draught_m",
    "hs (m)": "source_height_m",
    "Reefers": "reefers",
    "Sailing": "direction",
    "Side": "side",
}
_OF_WEATHER = {
    "Pass": "number",
    "Current (km/h)": "current_km_h",
    "Air (°C)": "temperature_c",
    "Wind (m/s)": "wind_m_s",
    "From (°)": "wind_direction_deg",
    "Parallel (m/s)": "downwind_m_s",
    "Margin (dB)": "background_margin_db",
    LOW_OCTAVES: "low_margin_bands",
}
_IN_WORDS = {
    "length_m": "length",
    "year_built": "year built",
    "gross_tonnage": "gross tonnage",
    "deadweight_t": "deadweight",
    "draught_m": "draught",
    "source_height_m": "source height",
    "reefers": "presence of reefers",
    "direction": "sailing direction",
    "side": "side of the ship",
    "current_km_h": "current",
    "temperature_c": "air temperature",
    "wind_m_s": "wind speed",
    "wind_direction_deg": "wind direction",
    "downwind_m_s": "wind toward the microphone",
    "background_margin_db": "margin above the residual noise",
    "low_margin_bands": "margin in each octave",
}
_MEANINGS = {
    "distance": "Too near or too far",
    "wind": "Wind above 5 m/s",
    "precipitation": "Rain above 1 mm/h",
    "temperature": "Too cold or too hot",
    "one_vessel": "Another vessel or sound",
    "background_margin": "Residual noise too high",
    "window": "Maximum not at the time of the pass",
    "short_peaks": "Over half the window removed",
    "distance_accuracy": "Distance not accurate enough",
    "speed_accuracy": "Speed not accurate enough",
    "gap": "Levels missing",
    "overload": "Meter overloaded",
    "signal": "Calibration, or no signal",
    "calibration_level": "Meter out of adjustment",
    "clock_offset": "Clocks of AIS and meter differ",
    "analyst": "Rejected by the analyst",
}


def has_interval(group: Result) -> bool:
    """Whether a class has enough ships for its spread to be shown."""
    return bool(group["ships"] >= FEWEST_SHIPS)


def has_slope(group: Result) -> bool:
    """Whether the dependence on speed is known well enough to be shown."""
    return bool(group["speed"] and group["speed"]["slope_interval_db"] <= _WIDEST_SLOPE_DB)


def figures(results: Result) -> list[Figure]:
    counts, whole, sample = results["yield"], results["fleet"], results["sample"]
    found = [
        Figure("Usable passes", f"{counts['usable']} of {counts['passes']}"),
        Figure("Individual ships", str(sample["ships"])),
    ]
    if not whole:
        return found
    if whole["ships"] == 1:
        return [*found, Figure("L'WA" if whole["passes"] == 1 else "Mean L'WA", f"{whole['LWA_mean']:.1f} dB")]
    for label, key in (("Mean L'WA", "LWA_mean"), ("Energy mean L'WA", "LWA_energy_mean")):
        interval = f" ± {whole[f'{key}_interval_db']:.1f}" * has_interval(whole)
        found.append(Figure(label + " (95 % interval)" * has_interval(whole), f"{whole[key]:.1f}{interval} dB"))
    return found


def tables(results: Result) -> list[Table]:
    groups = [*results["classes"], *[results["fleet"]] * (len(results["classes"]) > 1)]
    found = [
        *_pass_tables(results["passes"]),
        _yield_table(results),
        *_class_tables(groups, results["sample"]),
        calibration_table([{"time": "–"} | each for each in results["calibrations"]]),
    ]
    return [table for table in found if table.rows]


def _table(title: str, columns: Sequence[Column], rows: Sequence[Result], **more: Any) -> Table:
    """A column whose key the results lack, as anonymous ones do, is left out."""
    kept = [(name, of) for name, of in columns if not isinstance(of, str) or not rows or of in rows[0]]
    cells = [[_cell(of, row[of]) if isinstance(of, str) else of(row) for _, of in kept] for row in rows]
    return Table(title, [name for name, _ in kept], cells, **more)


def _cell(key: str, value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if key == "low_margin_bands" and value is not None:
        return " ".join(value) or "none"
    cell: Cell = str(value) if key == "mmsi" and value else value
    return cell


def _bands(key: str, prefix: str = "", bands: Sequence[Any] = OCTAVES) -> list[Column]:
    def column(label: str) -> Column:
        short = f"{int(label) / 1000:g}k" if len(label) > 3 and label.isdigit() else label
        return prefix + short, lambda row: row[key][label]

    return [column(band.label) for band in bands]


def ship_name(each: Result) -> str:
    named = (f"{key.upper()} {each[key]}" for key in ("eni", "imo", "mmsi") if each.get(key))
    return next(named, each.get("name") or f"ship {each['ship']}")


def _time_column(passes: Sequence[Result]) -> list[Column]:
    """The offset from UTC stands in the heading, unless the clocks changed. Anonymous passes have no time."""
    offsets = {each["cpa_time"][_CLOCK_LETTERS:] for each in passes if "cpa_time" in each}
    if not offsets:
        return []
    common = offsets.pop() if len(offsets) == 1 else ""
    heading = f"Time (UTC{common.removesuffix('+00:00')})" if common else "Time"
    return [(heading, lambda each: each["cpa_time"].removesuffix(common).replace("T", " "))]


def _pass_tables(passes: Sequence[Result]) -> Iterator[Table]:
    usable, rejected = ([each for each in passes if bool(each["reasons"]) == wanted] for wanted in (False, True))
    number: Column = ("Pass", "number")
    opening: list[Column] = [number, *_time_column(passes), ("Ship", ship_name)]
    yield _table(
        USABLE,
        [
            *opening,
            ("D (m)", "distance_m"),
            ("V (km/h)", "speed_km_h"),
            ("L'Amax", "LAmax"),
            ("L'WA", "LWA"),
            ("σ", "sigma_db"),
        ],
        usable,
        note="D is the distance and V the speed. L'Amax is in dB re 20 µPa and L'WA in dB re 1 pW. "
        "σ is the standard uncertainty of L'WA in dB.",
        detail=len(usable) > _MOST_TERMINAL_ROWS,
    )
    yield _table(
        REJECTED,
        [*opening, ("Why", lambda each: " ".join(each["findings"][name] for name in each["reasons"]))],
        rejected,
        detail=len(rejected) > _MOST_TERMINAL_ROWS,
    )
    yield _known_table(SHIPS, _OF_SHIPS, usable)
    yield _known_table(WEATHER, _OF_WEATHER, usable)
    tones = [tone | {"number": each["number"]} for each in usable for tone in each["tones"]]
    note = "No tones were found in the other usable passes." * any(not each["tones"] for each in usable)
    columns: list[Column] = [
        number,
        ("Third octave (Hz)", lambda each: float(each["band"])),
        ("Over its neighbours (dB)", "excess_db"),
    ]
    decimals = {"Third octave (Hz)": int(any(each["band"] == "31.5" for each in tones))}
    yield _table(TONES, columns, tones, note=note, decimals=decimals, detail=True)
    octaves: list[Column] = [number, ("ϑ (°)", "angle_deg"), ("L'Amax", "LAmax"), *_bands("LAmax_octaves", "L'A ")]
    octaves += [("L'WA", "LWA"), *_bands("LWA_octaves", "L'W ")]
    yield _table(BY_OCTAVE, octaves, usable, detail=True)
    yield _table(BY_THIRD, [number, *_bands("LAeq_thirds", bands=THIRDS)], usable, detail=True)
    removed: list[Column] = [number, ("After closest point (s)", "after_cpa_s"), ("Lasting (s)", "duration_s")]
    removed += [("Highest LAeq (dB)", "highest_db"), ("Reason", "reason")]
    peaks = [peak | {"number": each["number"]} for each in usable for peak in each["removed"]]
    yield _table(REMOVED, removed, peaks, detail=max(len(peaks), len(usable)) > _MOST_TERMINAL_ROWS)
    peaks = [peak | {"number": each["number"]} for each in usable for peak in each["kept_peaks"]]
    yield _table(KEPT, removed, peaks, detail=max(len(peaks), len(usable)) > _MOST_TERMINAL_ROWS)


def _known_table(title: str, keys: dict[str, str], usable: Sequence[Result]) -> Table:
    """A column that would be all dashes is named in the note instead."""
    blank = [name for name, key in keys.items() if usable and all(each[key] is None for each in usable)]
    columns = [(name, key) for name, key in keys.items() if name not in blank]
    whole = dict.fromkeys(("Length (m)", "GT", "DWT (t)", "From (°)"), 0)
    note = f"Not recorded for any pass: {', '.join(_IN_WORDS[keys[name]] for name in blank)}." if blank else ""
    return _table(title, columns, usable, decimals=whole, note=note, detail=True)


def _yield_table(results: Result) -> Table:
    counts = results["yield"]
    columns: list[Column] = [
        ("Check", "id"),
        ("Meaning", lambda each: _MEANINGS.get(each["id"]) or TITLES[each["id"]]),
        *(("Passes", "passes"), ("First", "first"), ("Only", "only")),
    ]
    note = (
        f"Of {counted(counts['passes'], 'pass')}, {counts['rejected']:,} could not be used. A pass can be rejected for "
        "several reasons. The last two columns count the passes for which this is the first reason, and the only one."
    )
    if unknown := results["unidentified_events"]:
        note += f" The log also holds {counted(unknown, 'sound event')} that no known vessel explains."
    return _table(YIELD, columns, counts["reasons"], note=note)


def _class_tables(groups: Sequence[Result], sample: Result) -> Iterator[Table]:
    name: Column = ("Class", "ship_class")
    means: list[Column] = [name, ("Ships", "ships"), ("Passes", "passes"), ("Mean", "LWA_mean")]
    means += [("±", "LWA_mean_interval_db"), ("Energy mean", "LWA_energy_mean")]
    means += [("Its ±", "LWA_energy_mean_interval_db"), ("Std. dev.", "deviation_db")]
    shown = [each if has_interval(each) else each | dict.fromkeys(_OF_SPREAD) for each in groups]
    yield _table(CLASSES, [*means, ("Ships for ±0.5", "ships_for_half_db")], shown, note=_class_note(groups, sample))
    yield _table(SPECTRA, [name, *_bands("LWA_octaves")], groups, detail=True)
    yield _table(INTERVALS, [name, *_bands("LWA_octaves_interval_db")], [*filter(has_interval, groups)], detail=True)
    speeds: list[Column] = [name, ("Speed", lambda each: "ground" if each["of"] == "speed_km_h" else "water")]
    speeds += [("From (km/h)", "lowest_km_h"), ("To (km/h)", "highest_km_h"), ("V0 (km/h)", "reference_km_h")]
    speeds += [("L0 (dB)", "LWA_reference"), ("k (dB)", "slope_db"), ("± (dB)", "slope_interval_db")]
    note = "L'WA = L0 + k lg(V/V0), with V over the ground or through the water. ± is the 95 % interval of k."
    fitted = [
        each | each["speed"] | ({} if has_slope(each) else {"slope_db": None, "slope_interval_db": None})
        for each in groups
        if each["speed"]
    ]
    if any(each["slope_db"] is None for each in fitted):
        note += f" A dash means that there are too few ships to tell k to within ±{_WIDEST_SLOPE_DB} dB."
    if any(each["of"] == "speed_km_h" for each in fitted):
        note += " Where there is a current, speeds over the ground make k too small."
    yield _table(SPEED, speeds, fitted, note=note, detail=not any(map(has_slope, groups)))


def _class_note(groups: Sequence[Result], sample: Result) -> str:
    least, most = sample["ships_wanted"]
    sentences = ["Each ship counts once."]
    if any(map(has_interval, groups)):
        sentences.append("± is the 95 % confidence interval, which covers only the sampling of ships.")
        sentences.append("The last column is the number of ships that would give the mean to ±0.5 dB.")
    if not all(map(has_interval, groups)):
        sentences.append(f"A class of fewer than {FEWEST_SHIPS} ships has too few to tell its spread.")
    sentences.append(
        f"To describe a fleet, the protocol asks for {least} to {most:,} ships; this survey has {sample['ships']:,}."
    )
    if unidentified := sample["unidentified_ships"]:
        sentences.append(f"The ship is not identified in {counted(unidentified, 'pass')}; each counts as one ship.")
    sentences.append("Quiet ships are rejected more often than loud ones, which raises the means.")
    if groups and (excess_db := groups[-1]["residual_excess_db"]) is not None:
        sentences.append(f"Residual noise, which the protocol does not subtract, adds {excess_db:z.1f} dB on average.")
    return " ".join(sentences)
