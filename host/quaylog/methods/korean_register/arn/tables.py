"""The results of an ARN survey as tables for people."""

from collections.abc import Mapping, Sequence

from quaylog.acoustics.decibels import Floats
from quaylog.methods.korean_register.arn.levels import (
    A_WEIGHTS_DB,
    BANDS,
    Observation,
    Series,
    Spectrum,
    a_weighted_db,
    broadband_levels,
)
from quaylog.methods.korean_register.arn.notation import Mode
from quaylog.methods.korean_register.background import LEAST_MARGIN_DB, Mask, band_ranges, cell_with_margin_mark
from quaylog.survey.assessment import Cell, Table
from quaylog.survey.measurement import Measurement, start_times

_BAND_NOTE = f"* Less than {LEAST_MARGIN_DB} dB above the background, so the level of the background is used (502.2)."


def periods_table(observations: Sequence[Observation], backgrounds: Sequence[Measurement]) -> Table:
    given = {each.measurement: each.given for each in observations}
    rows: list[list[Cell]] = []
    for period, start in start_times([*backgrounds, *given]).items():
        stated = given.get(period)
        place = (stated.side, stated.distance_m) if stated else (None, None)
        rows.append([period.label, start, period.kept.duration_s, *place, *broadband_levels(period).values()])
    columns = ("Period", "Start", "Duration (s)", "Side", "Distance (m)", "LAeq", "LCeq", "LAFmax")
    return Table("Levels at the microphone (dB)", columns, rows, decimals={"Duration (s)": 0})


def corrections_table(series: Mapping[Mode, Series]) -> Table:
    observations = [each for one in series.values() for each in one.observations]
    rows: list[list[Cell]] = []
    for each in observations:
        adjusted, spectrum = each.adjusted, each.spectrum
        reading_db = a_weighted_db(adjusted.reading_db)
        rows.append(
            [
                each.label,
                reading_db,
                a_weighted_db(adjusted.background_db),
                each.margin_db,
                cell_with_margin_mark(a_weighted_db(adjusted.level_db) - reading_db, spectrum.marked),
                each.distance_correction_db,
                cell_with_margin_mark(spectrum.total_db, spectrum.marked),
            ]
        )
    columns = ("Period", "Reading", "Background", "Margin", "Background correction", "Distance correction", "At 100 m")
    title = "From reading to result: A-weighted sums of the bands (dB)"
    return Table(title, columns, rows, _total_note(series))


def means_table(series: Mapping[Mode, Series]) -> Table:
    rows: list[list[Cell]] = [
        [
            f"{mode.capitalize()}, {name}",
            cell_with_margin_mark(spectrum.total_db, spectrum.marked),
            cell_with_margin_mark(spectrum.low_frequency_db, spectrum.low_frequency_marked),
            cell_with_margin_mark(spectrum.c_weighted_db, spectrum.marked),
        ]
        for mode, one in series.items()
        for name, spectrum in _means(one).items()
    ]
    columns = ("Mean", "L_ARN (LAeq)", "L_ARN to 160 Hz", "LCeq")
    return Table("Energy means at 100 m (dB)", columns, rows, _total_note(series))


def _means(series: Series) -> dict[str, Spectrum]:
    return {**{str(side): spectrum for side, spectrum in series.sides.items()}, "ship": series.ship}


def _total_note(series: Mapping[Mode, Series]) -> str:
    low = [f"{mode} {band_ranges(BANDS, one.ship.low_margin)}" for mode, one in series.items() if one.ship.marked]
    return f"* Includes bands less than {LEAST_MARGIN_DB} dB above the background: {'; '.join(low)}." * bool(low)


def _cells(levels_db: Floats, low_margin: Mask) -> list[Cell]:
    return list(map(cell_with_margin_mark, levels_db, low_margin))


def bands_table(mode: Mode, series: Series) -> Table:
    ship = series.ship
    columns = {name.capitalize(): _cells(each.bands_db, each.low_margin) for name, each in _means(series).items()}
    columns["A weighting"] = A_WEIGHTS_DB.tolist()
    columns["Ship, A-weighted"] = _cells(ship.bands_db + A_WEIGHTS_DB, ship.low_margin)
    return Table(
        f"{mode.capitalize()}: bands at 100 m (dB)",
        ("Band (Hz)", *columns),
        list(zip((band.label for band in BANDS), *columns.values(), strict=True)),
        note=f"* Less than {LEAST_MARGIN_DB} dB above the background in at least one measurement." * ship.marked,
        detail=True,
    )


def steps_table(observation: Observation) -> Table:
    adjusted, low = observation.adjusted, observation.adjusted.low_margin
    rows: list[list[Cell]] = [
        ["Reading", *_cells(adjusted.reading_db, low)],
        ["Background", *adjusted.background_db.tolist()],
        ["Margin", *_cells(adjusted.margin_db, low)],
        ["Correction", *_cells(adjusted.level_db - adjusted.reading_db, low)],
        ["At 100 m", *_cells(observation.spectrum.bands_db, low)],
    ]
    given = observation.given
    note = f"The distance correction for {given.distance_m:g} m is {observation.distance_correction_db:+z.1f} dB."
    return Table(
        f"{observation.label}, {given.side} (dB)",
        ("Band (Hz)", *(band.label for band in BANDS)),
        rows,
        note=note + f" {_BAND_NOTE}" * bool(low.any()),
        detail=True,
    )
