"""Blocks for the parts of a survey that several methods report alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from quaylog.history import LevelHistory
from quaylog.history.overview import Overview
from quaylog.report import plot_style as style
from quaylog.report.document import Fact, Facts, Picture
from quaylog.report.history_plot import Period, draw_history
from quaylog.survey.assessment import Assessment
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.sections import Survey
from quaylog.survey.signal_checks import is_uncertified_logger

PAGE_WIDTH_IN = 7.2
# Periods farther apart than this, or more of them than this, get separate plots, so that each can be seen.
_LONGEST_PAUSE = timedelta(minutes=30)
_MOST_PERIODS = 16


def site_facts(survey: Survey, assessment: Assessment | None = None) -> list[Fact]:
    site = survey.site
    known = site.latitude is not None and site.longitude is not None
    span = assessment and assessment.span
    return [
        Fact("Purpose", survey.report.purpose),
        Fact("Place", site.name, "site.name"),
        Fact("Description", site.description, "site.description"),
        Fact("Latitude, longitude", f"{site.latitude:.5f}°, {site.longitude:.5f}°" if known else None),
        Fact("Time", " to ".join(time.isoformat(" ", "seconds") for time in span) if span else None),
    ]


def weather_facts(survey: Survey) -> list[Fact]:
    conditions = survey.conditions
    return [
        Fact("Wind speed", conditions.wind_m_s, "conditions.wind_m_s", "m/s"),
        Fact("Wind direction", conditions.wind_direction_deg, "conditions.wind_direction_deg", "degrees"),
        Fact("Precipitation", conditions.precipitation_mm_h, "conditions.precipitation_mm_h", "mm/h"),
        Fact("Temperature", conditions.temperature_c, "conditions.temperature_c", "°C"),
        Fact("Relative humidity", conditions.humidity_percent, "conditions.humidity_percent", "%"),
        Fact("Air pressure", conditions.pressure_hpa, "conditions.pressure_hpa", "hPa"),
        Fact("Wave height", conditions.wave_height_m, unit="m"),
        Fact("Sea state", conditions.sea_state, "conditions.sea_state" if conditions.wave_height_m is None else None),
    ]


def vessel_facts(survey: Survey, required: Sequence[str]) -> list[Fact]:
    """`required` are the keys of `[vessel]` that the method's report must have."""
    items = (
        ("Name", "name", ""),
        ("IMO number", "imo", ""),
        ("ENI number", "eni", ""),
        ("Type", "type", ""),
        ("Year built", "year_built", ""),
        ("Length", "length_m", "m"),
        ("Beam", "beam_m", "m"),
        ("Draught", "draught_m", "m"),
        ("Gross tonnage", "gross_tonnage", ""),
        ("Deadweight", "deadweight_t", "t"),
        ("Main engine", "main_engine", ""),
        ("Propeller", "propeller", ""),
        ("Auxiliaries", "auxiliaries", ""),
        ("Loading", "loading", ""),
    )
    return [
        Fact(label, getattr(survey.vessel, key), f"vessel.{key}" if key in required else None, unit)
        for label, key, unit in items
    ]


def instrument_facts(survey: Survey, logs: Sequence[LevelHistory] = ()) -> Facts:
    """What the survey does not state is taken from the logs."""

    def logged(name: str) -> str:
        return ", ".join(dict.fromkeys(filter(None, (getattr(log.instrument, name) for log in logs))))

    stated = survey.instrument
    uncertified = is_uncertified_logger(stated, logs)
    facts = [
        Fact("Meter", stated.model or logged("model"), "instrument.model"),
        Fact("Serial number", stated.serial or logged("serial"), "instrument.serial"),
        Fact("Firmware", logged("firmware")),
        Fact("Front end", logged("front_end")),
        Fact("IEC 61672-1 class", "none: not certified" if uncertified else stated.iec_class, "instrument.iec_class"),
        Fact("Certificate", stated.certificate),
        Fact("Last verified", stated.certificate_date, "instrument.certificate_date"),
        Fact("Calibrator", stated.calibrator, "instrument.calibrator"),
        Fact("IEC 60942 class", stated.calibrator_class),
        Fact("Calibrator last verified", stated.calibrator_certificate_date, "instrument.calibrator_certificate_date"),
        Fact("Windscreen", stated.windscreen),
    ]
    return Facts(facts, "Instruments")


def period_remarks(measurements: Sequence[Measurement]) -> Facts:
    return Facts([Fact(each.label, each.remark) for each in measurements], "Remarks")


def time_histories(measurements: Sequence[Measurement]) -> Iterator[Picture]:
    """The levels round the periods, with those shaded and the exclusions hatched. A reading has none to show."""
    for group in _plot_groups([each for each in measurements if not isinstance(each, Reading)]):
        start, end = group[0].start, max(each.end for each in group)
        margin = (end - start) / 25
        exclusions = {id(one): one for each in group for one in each.own_exclusions}.values()
        periods = [Period(each.label.partition(" (")[0], each.start, each.end) for each in group]
        periods += [Period("", one.start, one.end, excluded=True) for one in exclusions]
        figure, [axes] = style.new_figure(1, 2.7, PAGE_WIDTH_IN)
        log = group[0].log.between(start - margin, end + margin)
        measured = log.table.drop(columns=["LASmax"] if "LASmax" in log.derived else [])
        draw_history(axes, Overview(replace(log, table=measured)), periods, scale_to_periods=True)
        hatched = "; ".join(f"{one.reason} at {group[0].clock_time(one.start)}" for one in exclusions)
        yield Picture(
            figure, "Time history, with the periods shaded." + f" Hatched, excluded: {hatched}." * bool(hatched)
        )


def _plot_groups(measurements: Sequence[Measurement]) -> list[list[Measurement]]:
    groups: list[list[Measurement]] = []
    for each in sorted(measurements, key=lambda each: each.start):
        last = next((group for group in reversed(groups) if group[0].log is each.log), None)
        if last and each.start - last[-1].end <= _LONGEST_PAUSE and len(last) < _MOST_PERIODS:
            last.append(each)
        else:
            groups.append([each])
    return groups
