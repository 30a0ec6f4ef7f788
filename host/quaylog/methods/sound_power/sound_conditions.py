"""The conditions of sections 3.1 and 3.4 on the sound of a pass.

No message here holds a time of day or a ship's identity, so that all can stand in an anonymous report.
"""

from collections.abc import Iterator

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.methods.sound_power.band_margins import LEAST_MARGIN_DB, BandMargins
from quaylog.methods.sound_power.formulas import TO_MAXIMUM_DB
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.pass_window import PassWindow
from quaylog.methods.sound_power.residual_noise import OtherSound
from quaylog.survey.checks import Check, Condition

# Other vessels "contribute" once they add 0.2 dB.
_LARGEST_SHARE_DB = -13
# How far the top stands above a monopole's: the first takes a strong, narrow beam, and the second something nearer.
_SHARP_DB, _SHARPEST_DB = 3, 5
# Beyond the hull no vessel fades more slowly than a monopole, but its level flutters.
_LONGEST_BELL_DB = 0.7
_BRIDGED_WARNS, _BRIDGED_FAILS = 0.25, 0.5
_LARGEST_DOUBT_DB, _LARGEST_BLOWS_DB = 0.5, 0.8
# On inland water only short vessels can plane. The longer ones are held back by their own waves.
_LONGEST_FAST_M, _FASTEST_INLAND_KM_H, _FASTEST_KM_H = 45, 35, 75
# Footnote 6: the residual noise that the protocol accepts.
_ACCEPTED_RESIDUAL_DB = 1.0

_ONE_VESSEL, _PEAKS = Condition("one_vessel", "3.1"), Condition("short_peaks", "3.1")
_MARGIN, _BAND_MARGIN = Condition("background_margin", "3.1"), Condition("band_margin", "3.1")
_WINDOW, _GAP, _OVERLOAD = Condition("window", "3.4"), Condition("gap", "2.2"), Condition("overload", "2.2")
_NO_RESIDUAL = "The residual noise is not known: there is no quiet time near the pass, and no background is stated."
_OWN_SOUND = "the sound is the vessel's own"


def sound_checks(
    label: str,
    known_pass: KnownPass,
    pass_window: PassWindow,
    others: OtherSound,
    margins: BandMargins | None,
    is_kept: bool,
) -> Iterator[Check]:
    """`is_kept` says that the analyst keeps the whole pass. That settles each doubt, but brings back no peak."""
    yield _one_vessel(label, known_pass, pass_window, others, is_kept)
    yield _margin(pass_window, others)
    yield _band_margin(margins)
    yield _window(known_pass, pass_window, others, is_kept)
    yield from _short_peaks(label, pass_window, is_kept)
    yield from () if is_kept else _speed(label, known_pass)
    yield from pass_window.checks
    if pass_window.cut_off_s and not is_kept:
        found = f"The level is flat at its top for {pass_window.cut_off_s:.0f} s, as if the meter was overloaded."
        yield _OVERLOAD.check("warn", found).advise("Check the meter's range.").or_keep(label, "the level is right")


def unheard_checks() -> Iterator[Check]:
    yield _GAP.check("fail", "The log has no usable levels for this pass.")
    for condition in (_ONE_VESSEL, _MARGIN, _BAND_MARGIN, _WINDOW, _PEAKS, _OVERLOAD, Condition("signal", "2.2")):
        yield condition.check("unknown", "This cannot be checked without levels.")


def _one_vessel(label: str, known_pass: KnownPass, pass_window: PassWindow, others: OtherSound, is_kept: bool) -> Check:
    if others.share_db > _LARGEST_SHARE_DB:
        is_known = others.with_track_db >= others.unseen_db
        what = "Another vessel" if is_known else "An unidentified boat or other source"
        percent = min(100 * 10 ** (others.share_db / 10), 100)
        check = _ONE_VESSEL.check("fail", f"{what} may contribute {percent:.0f} % of the sound energy.")
        if is_known or known_pass.stated.length_m:
            return check
        return check.advise("If that source is a part of this vessel, give the vessel's length_m.")
    if is_kept:
        return _ONE_VESSEL.check("pass", "The analyst confirms that the sound in the window is the vessel's.")
    if doubt := _sign_of_other_sound(known_pass, pass_window, others):
        return doubt.or_keep(label, _OWN_SOUND)
    return _ONE_VESSEL.check("pass", "No other vessel was found to contribute to the sound.")


def _sign_of_other_sound(known_pass: KnownPass, pass_window: PassWindow, others: OtherSound) -> Check | None:
    sharpness_db = pass_window.highest_db - pass_window.level_db - TO_MAXIMUM_DB[known_pass.angle_deg]
    if sharpness_db > _SHARPEST_DB and not pass_window.top_is_kept:
        return _ONE_VESSEL.check(
            "fail",
            "The maximum is too sharp for this distance and speed. Another source passed nearer to the microphone, "
            "or the distance or speed is wrong.",
        )
    if pass_window.jump_db:
        found = f"The level jumps by {pass_window.jump_db:.0f} dB, so another sound starts or stops during the pass."
        return _ONE_VESSEL.check("fail", found)
    if step := pass_window.step:
        return _ONE_VESSEL.check(
            "warn",
            f"The level, or one octave of it, steps by {step.change_db:+.0f} dB at "
            f"{step.time_s - known_pass.time_s:+z.0f} s from the time of the pass. Another sound starts or stops, or "
            "the microphone's sensitivity changes.",
        ).advise("Exclude that time, or reject the pass.")
    if (bell := others.bell) and bell.lasts_db > _LONGEST_BELL_DB + 2 * sum(known_pass.errors_db):
        return _ONE_VESSEL.check(
            "warn",
            f"The level stays near its maximum for {bell.lasts_s:.0f} s, which is too long for this vessel's length, "
            "distance and speed. Another source was heard, or the noted distance is too small or the speed too high.",
        )
    # A surveyor would have seen a boat in front of the vessel.
    if sharpness_db > _SHARP_DB and not (known_pass.where or pass_window.top_is_kept):
        found = "The level has a sharp maximum. It may come from a directional source on board, or from a nearer boat."
        return _ONE_VESSEL.check("warn", found)
    return None


def _speed(label: str, known_pass: KnownPass) -> Iterator[Check]:
    is_small = (known_pass.stated.length_m or 0) <= _LONGEST_FAST_M
    fastest_km_h = _FASTEST_KM_H if is_small or known_pass.shipping == "sea" else _FASTEST_INLAND_KM_H
    if known_pass.where and not known_pass.by_ais and known_pass.speed_km_h > fastest_km_h:
        found = f"The speed is noted as {known_pass.speed_km_h:g} km/h. Few such vessels exceed {fastest_km_h} km/h."
        yield Condition("speed_accuracy", "3.1").check("warn", found).or_keep(label, "the speed is right")


def _margin(pass_window: PassWindow, others: OtherSound) -> Check:
    if others.background_db is None:
        return _MARGIN.check("unknown", _NO_RESIDUAL)
    margin_db = pass_window.level_db - others.background_db
    message = f"The pass is {margin_db:z.1f} dB above the residual noise; at least {LEAST_MARGIN_DB} dB is required."
    if without_rounding_noise(margin_db) < LEAST_MARGIN_DB:
        return _MARGIN.check("fail", message)
    if others.gusts_db is not None and (least_db := pass_window.level_db - others.gusts_db) < LEAST_MARGIN_DB:
        varies = f"The residual noise varies, and at times the margin is only {least_db:z.1f} dB."
        return _MARGIN.check("warn", f"{message} {varies}")
    return _MARGIN.check("pass", message)


def _band_margin(margins: BandMargins | None) -> Check:
    if margins is None:
        return _BAND_MARGIN.check("unknown", _NO_RESIDUAL)
    if not margins.low_bands:
        return _BAND_MARGIN.check("pass", f"Every octave is at least {LEAST_MARGIN_DB} dB above the residual noise.")
    listed = f"octave{'s' * (len(margins.low_bands) > 1)} of {', '.join(band.label for band in margins.low_bands)} Hz"
    found = f"The margin above the residual noise is less than {LEAST_MARGIN_DB} dB in the {listed}."
    if margins.less_residual_db is None:
        return _BAND_MARGIN.check("warn", found)
    return _BAND_MARGIN.require(
        without_rounding_noise(margins.excess_db) <= _ACCEPTED_RESIDUAL_DB,
        f"{found} That noise may add {margins.excess_db:.1f} dB to L'WA; {_ACCEPTED_RESIDUAL_DB:g} dB is accepted.",
        otherwise="warn",
    )


def _window(known_pass: KnownPass, pass_window: PassWindow, others: OtherSound, is_kept: bool) -> Check:
    advice = "" if known_pass.stated.length_m else "Give the vessel's length_m, which narrows the search."
    if pass_window.at_limit:
        return _WINDOW.check("fail", "The level is not at its highest while the vessel is near its closest point.")
    if pass_window.may_be_hidden:
        found = "The loudest part of the vessel may have passed while levels are missing or excluded."
        return _WINDOW.check("fail", found).advise(advice)
    if others.rival_s is not None and not (is_kept or pass_window.top_is_kept):
        found = (
            f"The window lies {pass_window.middle_s - known_pass.time_s:+z.0f} s from the noted time, but the level "
            f"has another maximum at {others.rival_s:+z.0f} s. One of the two may come from another source."
        )
        return _WINDOW.check("warn", found).advise("Exclude the one that is not the vessel's.").advise(advice)
    return _WINDOW.check("pass", "The level is highest while the vessel is near its closest point.")


def _short_peaks(label: str, pass_window: PassWindow, is_kept: bool) -> Iterator[Check]:
    share = without_rounding_noise(pass_window.removed_share)
    yield _PEAKS.require(
        share <= _BRIDGED_WARNS,
        f"The level was interpolated over {100 * share:.0f} % of the window, because of peaks, exclusions or gaps."
        if share
        else "Nothing was removed from the window.",
        otherwise="warn" if share <= _BRIDGED_FAILS else "fail",
    )
    if is_kept:
        return
    if pass_window.blows_db > _LARGEST_BLOWS_DB:
        found = f"Many short peaks, too close together to be removed, add {pass_window.blows_db:.1f} dB."
        check = _PEAKS.check("warn", found).advise("Reject the pass if they come from elsewhere.")
        yield check.or_keep(label, "they are the vessel's own")
    if pass_window.doubt_db > _LARGEST_DOUBT_DB:
        yield _PEAKS.check(
            "warn",
            f"A peak that adds {pass_window.doubt_db:.1f} dB was kept, but it is so sharp that it may be a horn, "
            "or a car or boat that passed nearer.",
        ).advise("Add [[exclude]] or [[keep]] with the times in the table of kept peaks.")
