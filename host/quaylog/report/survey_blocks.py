"""Blocks for the parts of a survey that several methods report alike."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from quaylog.history import LevelHistory
from quaylog.report.document import Fact, Facts, Picture
from quaylog.report.period_plots import period_figures
from quaylog.survey.assessment import Assessment
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.sections import Survey
from quaylog.survey.signal_checks import is_uncertified_logger
from quaylog.wording import first_of, number_ranges

PAGE_WIDTH_IN = 7.2


def site_facts(survey: Survey, assessment: Assessment | None = None) -> list[Fact]:
    site = survey.site
    known = site.latitude is not None and site.longitude is not None
    span = assessment and assessment.span
    return [
        Fact("Purpose", survey.report.purpose),
        Fact("Place", site.name, "site.name"),
        Fact("Description of the site", site.description, "site.description"),
        Fact("Latitude, longitude", f"{site.latitude:.5f}°, {site.longitude:.5f}°" if known else None),
        Fact("Time of measurement", " to ".join(time.isoformat(" ", "seconds") for time in span) if span else None),
    ]


def weather_facts(survey: Survey) -> list[Fact]:
    conditions = survey.conditions
    return [
        Fact("Wind speed", conditions.wind_m_s, "conditions.wind_m_s", "m/s"),
        Fact("Wind direction", conditions.wind_direction_deg, "conditions.wind_direction_deg", "degrees"),
        Fact("Precipitation", conditions.precipitation_mm_h, "conditions.precipitation_mm_h", "mm/h"),
        Fact("Air temperature", conditions.temperature_c, "conditions.temperature_c", "°C"),
        Fact("Relative humidity", conditions.humidity_percent, "conditions.humidity_percent", "%"),
        Fact("Air pressure", conditions.pressure_hpa, "conditions.pressure_hpa", "hPa"),
        Fact("Wave height", conditions.wave_height_m, unit="m"),
        Fact("Sea state", conditions.sea_state, "conditions.sea_state" if conditions.wave_height_m is None else None),
    ]


def vessel_facts(survey: Survey, required: Sequence[str]) -> list[Fact]:
    """`required` are the keys of `[vessel]` that the method's report must have."""
    items = (
        ("Name of the vessel", "name", ""),
        ("IMO number", "imo", ""),
        ("ENI number", "eni", ""),
        ("Type of vessel", "type", ""),
        ("Year built", "year_built", ""),
        ("Length of the vessel", "length_m", "m"),
        ("Beam of the vessel", "beam_m", "m"),
        ("Draught", "draught_m", "m"),
        ("Gross tonnage", "gross_tonnage", ""),
        ("Deadweight", "deadweight_t", "t"),
        ("Main engine", "main_engine", ""),
        ("Propeller", "propeller", ""),
        ("Auxiliary machinery", "auxiliaries", ""),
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
        Fact("Sound level meter", stated.model or logged("model"), "instrument.model"),
        Fact("Serial number of the meter", stated.serial or logged("serial"), "instrument.serial"),
        Fact("Firmware", logged("firmware")),
        Fact("Front end", logged("front_end")),
        Fact(
            "Class of the meter (IEC 61672-1)",
            "none: not certified" if uncertified else stated.iec_class,
            "instrument.iec_class",
        ),
        Fact("Certificate of the meter", stated.certificate),
        Fact("Last verification of the meter", stated.certificate_date, "instrument.certificate_date"),
        Fact("Sound calibrator", stated.calibrator, "instrument.calibrator"),
        Fact("Class of the calibrator (IEC 60942)", stated.calibrator_class),
        Fact(
            "Last verification of the calibrator",
            stated.calibrator_certificate_date,
            "instrument.calibrator_certificate_date",
        ),
        Fact("Windscreen", stated.windscreen),
    ]
    return Facts(facts, "Instruments")


def period_remarks(measurements: Sequence[Measurement]) -> Facts:
    return Facts([Fact(each.label, each.remark) for each in measurements], "Remarks")


def time_histories(
    measurements: Sequence[Measurement], closest: Mapping[str, datetime] = {}, derived: bool = False
) -> Iterator[Picture]:
    """A plot for each period, and the backgrounds last. A reading has no history to show.

    `closest` has the times of closest approach that are to be marked, by the periods' labels. An LASmax that
    was calculated from the log's other levels is shown only with `derived`.
    """
    logged = [each for each in measurements if not isinstance(each, Reading)]
    backgrounds = [each for each in logged if each.label.startswith("Background")]
    for periods in ([each for each in logged if each not in backgrounds], backgrounds):
        for figure, shown in period_figures(periods, closest, PAGE_WIDTH_IN, derived):
            yield Picture(figure, _history_caption(shown))


def _history_caption(periods: Sequence[Measurement]) -> str:
    names = [each.label.partition(" (")[0].lower() for each in periods]
    kinds = {name.rpartition(" ")[0] for name in names}
    numbers = [int(number) for name in names if (number := name.rpartition(" ")[2]).isdecimal()]
    which = first_of(names, 6)
    if len(kinds) == 1 and len(set(numbers)) == len(names) > 1:
        kind = kinds.pop()
        which = f"{kind}{'es' if kind.endswith('s') else 's'} {number_ranges(numbers)}"
    excluded = {f"{one.reason} at {each.clock_time(one.start)}": 0 for each in periods for one in each.own_exclusions}
    return f"Time history of {which}." + f" Excluded (hatched): {'; '.join(excluded)}." * bool(excluded)
