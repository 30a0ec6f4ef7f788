"""The report's overview of the sound at the site, day by day."""

from collections.abc import Iterator

from quaylog.methods.sound_power.daily_levels import DailyOverview
from quaylog.report.calendar_plot import days_figure, hours_figure
from quaylog.report.document import Block, Heading, Paragraph, Picture
from quaylog.report.survey_blocks import PAGE_WIDTH_IN
from quaylog.survey.assessment import Assessment

_METHOD = (
    "This overview is an addition to the protocol. The levels are those of all sound at the microphone, from 25 Hz to "
    "10 kHz, without the calibration checks and with no correction for wind or rain. The ships' share is an "
    "estimate. It is the sound above the residual noise around each pass, whether usable or rejected, without short "
    "peaks. Moored ships, and vessels that are not among the passes, count as residual noise."
)


def daily_blocks(overview: DailyOverview | None, assessment: Assessment) -> Iterator[Block]:
    """An anonymous report has none, since it must show no dates."""
    if overview is None or assessment.anonymous:
        return
    Lden = overview.totals.overall()["Lden"]
    level = (
        "Too little time was measured to give an Lden." if Lden is None else f"Over all days, Lden was {Lden:.1f} dB."
    )
    yield Heading("Sound at the site")
    yield Paragraph(
        f"{level} Passing ships contributed about {100 * overview.ship_share:.0f} % of the A-weighted sound energy."
    )
    yield Paragraph(_METHOD)
    yield overview.table()
    if Lden is not None:
        yield Picture(days_figure(overview.days, PAGE_WIDTH_IN), "Lden of each day.")
    yield Picture(hours_figure(overview.totals.hours(), PAGE_WIDTH_IN), "LAeq of each hour.")
