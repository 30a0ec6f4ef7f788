"""The crew's exposures as figures and tables."""

from collections.abc import Iterator, Sequence

from quaylog.methods.imo_onboard.exposure import LIMIT_DB, Exposure
from quaylog.methods.imo_onboard.spaces import PROTECTION_LCPEAK_DB
from quaylog.methods.imo_onboard.tables import shortened
from quaylog.survey.assessment import Cell, Figure, Table
from quaylog.survey.checks import decimals_to_tell_apart

CREW = "Daily exposure of the crew (dB)"
SHARES = "The share of each space in the exposure"
_MOST_SHARES_IN_TERMINAL = 20


def figures(crew: Sequence[Exposure]) -> Iterator[Figure]:
    judged = [each for each in crew if each.verdict]
    if judged:
        yield Figure(
            "Crew categories over a limit", f"{sum(each.verdict == 'fail' for each in judged)} of {len(judged)}"
        )
        worst = max(judged, key=lambda each: each.lex_db or 0)
        label = f"Daily exposure LEX_24h, {shortened(worst.given.name)}"
        yield Figure(label, worst.lex_db, decimals=_decimals([worst]), limit=LIMIT_DB)
    if over := [each for each in judged if each.is_peak_over]:
        worst = max(over, key=lambda each: each.peak_at_ear_db or 0)
        label, peak_db = f"LCpeak at the ear, {shortened(worst.given.name)}", worst.peak_at_ear_db or 0
        decimals = decimals_to_tell_apart(peak_db, [PROTECTION_LCPEAK_DB], fewest=1)
        yield Figure(label, peak_db, decimals=decimals, limit=PROTECTION_LCPEAK_DB)
    if len(judged) < len(crew):
        yield Figure("Crew categories with no verdict", f"{len(crew) - len(judged)} of {len(crew)}")


def _decimals(crew: Sequence[Exposure]) -> int:
    """So that an exposure just over the limit is not shown as equal to it."""
    return max(decimals_to_tell_apart(each.margin_db or 0, [0], fewest=1) for each in crew)


def crew_tables(crew: Sequence[Exposure]) -> Iterator[Table]:
    if not crew:
        return
    rows: list[list[Cell]] = [
        [each.given.name, each.given.protector_db, each.lex_db, each.margin_db, each.peak_at_ear_db, each.verdict]
        for each in crew
    ]
    yield Table(
        CREW,
        ("Category", "Protector", "LEX_24h", "Margin", "LCpeak at the ear", "Verdict"),
        rows,
        f"The limits are {LIMIT_DB} dB(A) for LEX_24h and {PROTECTION_LCPEAK_DB} dB(C) for LCpeak (Code 5.1). The "
        "attenuation of the hearing protector is subtracted wherever a protector is required.",
        dict.fromkeys(("LEX_24h", "Margin"), _decimals(crew)),
    )
    rows = [
        [
            each.given.name,
            stay.space,
            stay.worst.number if stay.worst else None,
            stay.hours,
            stay.laeq_db,
            stay.at_ear_db,
            None if share is None else 100 * share,
        ]
        for each in crew
        for stay in each.stays
        for share in [each.share(stay)]
    ]
    columns = ("Category", "Space", "No.", "Hours", "LAeq (dB)", "At the ear (dB)", "Share (%)")
    in_tenths = all(round(stay.hours, 1) == stay.hours for each in crew for stay in each.stays)
    yield Table(SHARES, columns, rows, "", {"Hours": 1 if in_tenths else 2}, len(rows) > _MOST_SHARES_IN_TERMINAL)
