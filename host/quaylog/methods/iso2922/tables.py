"""The results of an ISO 2922 test as tables for people."""

from collections.abc import Iterator, Sequence
from typing import Any

from quaylog.acoustics.decibels import Floats
from quaylog.methods.iso2922.corrections import ACCEPTANCE_MARGIN_DB
from quaylog.methods.iso2922.observation import Observation
from quaylog.methods.iso2922.sound_character import BandLevels
from quaylog.methods.iso2922.survey import Iso2922Survey, Point
from quaylog.survey.assessment import Cell, Interpretation, Marked, Table
from quaylog.survey.calibration import calibration_table
from quaylog.survey.measurement import Measurement, start_times
from quaylog.survey.reading import Reading


def periods_table(observations: Sequence[Observation], backgrounds: Sequence[Measurement]) -> Table:
    given = {each.measurement: each.given for each in observations}
    rows: list[list[Cell]] = []
    for period, start in start_times([*backgrounds, *given]).items():
        stated = given.get(period)
        component = f", {stated.component}" if isinstance(stated, Point) and stated.component else ""
        rows.append(
            [
                period.label + component,
                start,
                period.kept.duration_s,
                *((stated.distance_m, stated.side, stated.doors) if stated else (None, None, None)),
                period.leq(),
            ]
        )
    columns = ("Period", "Start", "Duration (s)", "Distance (m)", "Side", "Doors", "LAeq (dB)")
    return Table("Periods", columns, rows, decimals={"Duration (s)": 0})


def corrections_table(observations: Sequence[Observation]) -> Table:
    rows: list[list[Cell]] = [
        [
            each.label + ", discarded" * each.discarded,
            level.quantity,
            level.reading_db,
            level.background_db,
            level.margin_db,
            level.background_correction_db,
            level.distance_correction_db,
            level.result_db,
        ]
        for each in observations
        for level in each.levels
    ]
    columns = (
        "Period",
        "Level",
        "Reading",
        "Background",
        "Margin",
        "Background correction",
        "Distance correction",
    )
    return Table("From reading to result (dB)", (*columns, "Result"), rows)


def series_table(series: Sequence[dict[str, Any]]) -> Table:
    keys = ("doors", "side", "LASmax_25m_mean", "LAE_25m_mean")
    rows = [
        [", ".join(passes), *(each[key] for key in keys), each["spread_db"] if len(passes) > 1 else None]
        for each in series
        for passes in [each["averaged"]]
    ]
    columns = ("Averaged", "Doors", "Side", "LASmax", "LAE", "Spread of LAE")
    # To one decimal, a mean of 78.49 would seem to round the wrong way.
    return Table("Means at 25 m, before rounding (dB)", columns, rows, decimals=dict.fromkeys(columns, 2))


def shared_tables(
    survey: Iso2922Survey, observations: Sequence[Observation], results: dict[str, Any]
) -> Iterator[Table]:
    yield _character_table(survey, observations)
    keys = ("sigma_db", "uncertainty_db", "one_sided_uncertainty_db")
    yield Table(
        "Uncertainty (dB)",
        ("Level", "Standard deviation", "Two-sided 95 %, k = 2", "One-sided 95 %, k = 1.6"),
        [[quantity, *(results[key][quantity] for key in keys)] for quantity in results["sigma_db"]],
        note="The standard deviations of reproducibility are taken from Table 2 of the standard.",
        detail=True,
    )
    if results["calibrations"]:
        yield calibration_table(results["calibrations"])
    for each in observations:
        if each.bands:
            yield _spectrum_table(each.label, each.bands)


def _character_table(survey: Iso2922Survey, observations: Sequence[Observation]) -> Table:
    sought = [each for each in observations if each.tones is not None or not isinstance(each.measurement, Reading)]
    rows: list[list[Cell]] = [[each.label, _tones(each.tones), _impulses(each.impulses)] for each in sought]
    rows.append(["Heard by the surveyor", survey.heard.tones or "not stated", survey.heard.impulses or "not stated"])
    notes = {
        "The analysis for tones needs third-octave bands.": any(each.tones is None for each in sought),
        "The log has only octave bands.": any(each.measurement.log.has_only_octaves for each in sought),
        "The analysis for impulses needs LAF at least every 25 ms.": any(each.impulses is None for each in sought),
    }
    note = " ".join(text for text, applies in notes.items() if applies)
    return Table("Tones and impulses", ("Period", "Tones", "Impulses"), rows, note)


def _tones(tones: list[dict[str, Any]] | None) -> str:
    if tones is None:
        return "not assessed"
    named = (
        f"{tone['band']} Hz (+{tone['excess_db']:.1f} dB{', in the background too' * tone['in_background']})"
        for tone in tones
    )
    return ", ".join(named) or "none"


def _impulses(found: dict[str, Any] | None) -> str:
    if found is None:
        return "not assessed"
    if not found["prominent"]:
        return "none prominent"
    return f"prominent at {found['time'][11:19]} (P = {found['prominence']:.1f})"


def _spectrum_table(label: str, levels: BandLevels) -> Table:
    curve, low = levels.form.weighting, levels.low_margin

    def cells(values: Floats, marking: bool) -> list[Cell]:
        return [Marked(v) if marking and is_low else v for v, is_low in zip(values.tolist(), low, strict=True)]

    series = {
        f"L{curve}S at LASmax": levels.slow_at_maximum,
        f"L{curve}E": levels.exposure,
        f"L{curve}eq": levels.equivalent,
        "Background": levels.background,
        "Margin": levels.margins_db,
    }
    shown = {name: cells(values, name != "Background") for name, values in series.items() if values is not None}
    return Table(
        f"{label}: {levels.form.bands} spectrum at the microphone (dB)",
        ("Band (Hz)", *shown),
        list(zip((band.label for band in levels.bands), *shown.values(), strict=True)),
        note=f"* Less than {ACCEPTANCE_MARGIN_DB} dB above the background." * any(low),
        detail=True,
    )


def character_interpretations(observations: Sequence[Observation]) -> Iterator[Interpretation]:
    if any(each.tones is not None for each in observations):
        yield Interpretation(
            "10.1.5", "The third-octave LZeq of each period is tested for tones by ISO 1996-2:2017, Annex K."
        )
    if any(each.impulses is not None for each in observations):
        text = "Impulses are assessed by ISO/PAS 1996-3. An impulse is prominent if its prominence P is over 5."
        yield Interpretation("10.1.5", text)
