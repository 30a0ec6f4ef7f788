"""Everything that a survey names, opened: the geometry of its runs, the way to the loss, and the sound."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import accumulate, combinations, pairwise
from pathlib import Path

from quaylog.errors import InputError
from quaylog.methods.korean_register.urn.curve_files import read_losses
from quaylog.methods.korean_register.urn.geometry import Passage, stated_passage
from quaylog.methods.korean_register.urn.propagation_loss import LossModel, MeasuredLaw, SimpleLaw
from quaylog.methods.korean_register.urn.recordings import HydrophoneSound, Span, read_hydrophones
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.survey.log_reader import Progress
from quaylog.survey.mistakes import Mistake, mistakes_error

BACKGROUND = "background"
# Rows are kept a little beyond a test range, so that rounding cannot make it seem short.
_SPARE = timedelta(seconds=2)


@dataclass(frozen=True, eq=False)
class Trial:
    """`heard` is in the order of the survey's hydrophones. Its densities are by mode, and of the `BACKGROUND`."""

    passages: Sequence[Passage]
    heard: Sequence[HydrophoneSound]
    model: LossModel
    antenna_placed: bool = True
    other_sources: tuple[Path, ...] = ()

    @property
    def sources(self) -> tuple[Path, ...]:
        sound = (path for each in self.heard for path in each.history.sources)
        chains = (path for each in self.heard if each.chain for path in each.chain.sources)
        return tuple(dict.fromkeys((*sound, *chains, *self.other_sources)))


def read_trial(survey: UrnSurvey, progress: Progress = None) -> Trial:
    """The sound comes last, so that a mistake elsewhere is found before the wait."""
    water_depth_m = _require_enough(survey)
    passages, antenna_placed, sources = _passages(survey)
    _refuse_overlap(survey, passages)
    given = survey.propagation
    of_fit, of_sound, of_loss = _parts_of(progress, survey)
    model = _model(survey, water_depth_m, of_fit, of_loss)
    used = {"simple": [], "measured": [given.measured_file], "modelled": [given.profile_file, given.measured_file]}
    sources += tuple(file.path for file in used[given.way] if file)

    backgrounds = [(each.start, each.end) for each in survey.background]
    ranges = [each.test_range(survey.vessel.ends_m) for each in passages]
    wanted = [*backgrounds, *((start - _SPARE, end + _SPARE) for start, end in ranges)]
    spans: dict[str, list[Span]] = {BACKGROUND: backgrounds}
    for each in passages:
        spans.setdefault(each.mode, []).append(each.window)
    averaged = {name: [kept for span in own for kept in _unexcluded(survey, span)] for name, own in spans.items()}
    return Trial(passages, read_hydrophones(survey, wanted, averaged, of_sound), model, antenna_placed, sources)


def _parts_of(progress: Progress, survey: UrnSurvey) -> list[Progress]:
    """For fitting the seabed, reading the sound and modelling the loss, in rough proportion to their times."""
    is_modelled = survey.propagation.way == "modelled"
    edges = [0, *accumulate((2 * bool(is_modelled and survey.propagation.measured_file), 4, int(is_modelled)))]

    def part(first: int, last: int) -> Progress:
        return progress and (lambda share: progress((first + share * (last - first)) / edges[-1]))

    return [part(*pair) for pair in pairwise(edges)]


def _require_enough(survey: UrnSurvey) -> float:
    """Gives the water's depth."""
    name = survey.origin.path.name
    if not (survey.runs and survey.hydrophones):
        raise InputError(
            f"{name}: needs a [[hydrophone]] for each hydrophone and a [[run]] for each run. For the measurement plan, "
            f"run: quaylog plan {name}"
        )
    for mode in survey.planned_modes:
        if mode not in survey.measured_modes:
            raise InputError(f'{name}: has [mode.{mode}], but no run with mode = "{mode}". Add them, or take it out.')
    unplaced = (place for place, run in enumerate(survey.runs) if not (run.distance_m or survey.track))
    missing = [Mistake(("run", place), "needs distance_m, speed_kn and side, or a [track].") for place in unplaced]
    for mode in survey.measured_modes:
        if survey.vessel.source_depth_m(mode) is None:
            key = "thruster_depth_m" if mode == "thruster" else "aft_draught_m"
            missing.append(Mistake(("vessel",), f"needs {key}, which gives the depth of the acoustic centre."))
    if survey.conditions.water_depth_m is None:
        missing.append(Mistake(("conditions",), "needs water_depth_m, on which the loss depends."))
    if missing:
        raise mistakes_error(name, missing)
    assert survey.conditions.water_depth_m is not None
    return survey.conditions.water_depth_m


def _passages(survey: UrnSurvey) -> tuple[list[Passage], bool, tuple[Path, ...]]:
    """A run that states its distance is taken as stated."""
    pairs = [(run, line) for run in range(len(survey.runs)) for line in survey.line_numbers]
    tracked = [run for run, given in enumerate(survey.runs) if not given.distance_m]
    if not tracked:
        return [stated_passage(survey, *pair) for pair in pairs], True, ()
    from quaylog.methods.korean_register.urn.track_geometry import read_tracks, tracked_passage

    tracks = read_tracks(survey)
    assert tracks, "a run without distance_m has been refused unless there is a track"
    passages = [
        tracked_passage(survey, tracks, run, line) if run in tracked else stated_passage(survey, run, line)
        for run, line in pairs
    ]
    return passages, tracks.antenna_forward_m is not None, tracks.sources


def _refuse_overlap(survey: UrnSurvey, passages: Sequence[Passage]) -> None:
    for one, other in combinations(passages, 2):
        if one.run != other.run and one.window[0] < other.window[1] and other.window[0] < one.window[1]:
            where = survey.place(f"run {other.run + 1}")
            raise InputError(f"{where}: its data window overlaps that of run {one.run + 1}. Check their times.")


def _model(survey: UrnSurvey, water_depth_m: float, of_fit: Progress, of_loss: Progress) -> LossModel:
    given = survey.propagation
    if given.way == "simple":
        return SimpleLaw(water_depth_m, survey.conditions.speed_of_sound_m_s)
    file, source_depth_m = given.measured_file, given.measured_source_depth_m
    measured = read_losses(survey, file, source_depth_m) if file and source_depth_m else None
    if given.way == "modelled":
        from quaylog.methods.korean_register.urn.modelled_loss import read_model

        return read_model(survey, water_depth_m, measured, of_fit, of_loss)
    if measured is None:
        raise InputError(f'{survey.place("propagation")}: needs measured_file for loss = "measured".')
    return MeasuredLaw(measured)


def _unexcluded(survey: UrnSurvey, span: Span) -> Iterator[Span]:
    start, end = span
    for each in sorted(survey.exclude, key=lambda each: each.start):
        if each.start < end and each.end > start:
            yield start, each.start
            start = each.end
    yield start, end
