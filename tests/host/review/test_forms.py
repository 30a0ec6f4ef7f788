import tomllib
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from quaylog.methods.registry import PACKAGES
from quaylog.methods.survey_file import survey_model
from quaylog.methods.templates import template
from quaylog.review.field_values import shown_value, typed_value
from quaylog.review.form_fields import FormField, survey_form
from quaylog.review.survey_clock import SurveyClock
from quaylog.review.time_axis import ticks

AMSTERDAM = ZoneInfo("Europe/Amsterdam")


def leaves(field, value):
    if not field.fields:
        yield field, value
        return
    for table in value if isinstance(value, list) else [value]:
        for key in table.keys() - {"method"}:
            yield from leaves(field[key], table[key])


@pytest.mark.parametrize("method", PACKAGES)
def test_every_key_has_a_field_which_reads_back_what_it_shows(method):
    form, data = survey_form(method), tomllib.loads(template(method))
    keys = {info.alias or name for name, info in survey_model(method).model_fields.items()}
    assert {each.key for each in form.fields} == keys - {"method"}
    clock = SurveyClock.of(data)
    for field, value in leaves(form, data):
        if field.kind not in ("choice", "logs", "files"):
            assert typed_value(field, shown_value(field, value, clock), clock) == value


def test_a_field_has_its_unit_choices_clause_and_limit():
    form = survey_form("iso2922")
    wind = form["conditions"]["wind_m_s"]
    assert (wind.label, wind.unit, wind.hint) == ("Wind", "m/s", "Clause 6.3.1: the wind speed, at most 7 m/s")
    assert form["operation"]["current"].choices == ("against", "slack", "with")
    assert form["pass"]["distance_m"].required
    assert [each.key for each in form.period_kinds][:4] == ["background", "pass", "point", "exclude"]
    assert "cabin" in survey_form("imo-onboard")["space"]["kind"].choices


@pytest.mark.parametrize(
    ("kind", "typed", "value"),
    [
        ("number", " 3,5 ", 3.5),
        ("number", "−170", -170),
        ("number", "1,600", "1,600"),
        ("number", "25 m", "25 m"),
        ("number", "", None),
        ("text", "007", "007"),
        ("date", "2026-01-15", date(2026, 1, 15)),
        ("date", "01/02/2026", "01/02/2026"),
        ("inline", "200, 210.5", [200, 210.5]),
        ("inline", "200,210", "200,210"),
        ("inline", "{ cabin = 50 }", {"cabin": 50}),
        ("time", "9:07", "9:07"),
        ("time", "2026-05-12 9:07", datetime(2026, 5, 12, 9, 7)),
    ],
)
def test_what_is_typed_is_read_only_if_it_has_one_meaning(kind, typed, value):
    assert typed_value(FormField("key", kind), typed, SurveyClock()) == value


def test_a_time_of_day_is_the_nearest_and_is_written_as_the_survey_writes_times():
    late_s = datetime(2026, 5, 12, 23, 50, tzinfo=AMSTERDAM).timestamp()
    named = {"timezone": "Europe/Amsterdam"}
    assert SurveyClock.of(named).typed("0:10", late_s).isoformat() == "2026-05-13T00:10:00+02:00"
    bare = SurveyClock.of(named | {"pass": [{"start": datetime(2026, 5, 12, 9)}]})
    assert bare.typed("23:55:01.5", late_s).isoformat() == "2026-05-12T23:55:01.500000"
    assert bare.typed("25:00", late_s) is None


def test_the_hour_that_is_repeated_in_autumn_keeps_its_offset():
    clock = SurveyClock(AMSTERDAM, writes_offsets=False)
    first_s = datetime.fromisoformat("2026-10-25T02:30+02:00").timestamp()
    for time_s in (first_s, first_s + 3600):
        assert clock.seconds(clock.written(time_s)) == clock.seconds(clock.typed(clock.text(time_s), None)) == time_s
    labels = [label for _, label in ticks(first_s - 7200, first_s + 7200, 5, AMSTERDAM)]
    assert labels == ["01:00", "02:00", "02:00", "03:00"]
    days = ticks(first_s - 2 * 86_400, first_s + 2 * 86_400, 5, AMSTERDAM)
    assert {clock.time_of_day(time_s) for time_s, _ in days} == {"00:00:00"}


@pytest.mark.parametrize(("last_day", "wanted"), [(12, datetime(2026, 5, 12, 9, 10)), (14, None)])
def test_with_no_log_a_time_of_day_is_of_the_surveys_one_day(last_day, wanted):
    checks = [{"time": datetime(2026, 5, day, hour)} for day, hour in ((12, 8), (last_day, 10))]
    assert SurveyClock.of({"timezone": "Europe/Amsterdam", "calibration": checks}).typed("9:10", None) == wanted
