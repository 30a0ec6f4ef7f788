"""`quaylog sim`: the firmware on a virtual board."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import AsJson, print_json, progress_bar, terminal, warn
from quaylog.errors import InputError

if TYPE_CHECKING:
    from quaylog.readers.audio.samples import AudioFile
    from quaylog_sim.harbour import Source

sim = typer.Typer(help="Run the logger's firmware with no hardware.", no_args_is_help=True, rich_markup_mode=None)

Channel = Annotated[
    int | None, typer.Option(metavar="N", help="The channel of the audio. The first is 1.", show_default=False)
]

_FULL_SCALE_HELP = "The peak level at the audio's digital full scale."
_TOO_BUSY = (
    "this computer is too busy to run the simulator in real time. The simulated logger's clock may be wrong, and its "
    "log may have gaps. Close other programs if you can."
)
_CALIBRATOR_RANGE_DB = (60, 140)
# Far enough from 94 dB that an adjustment shows.
_HAND_CALIBRATOR_DB = 94.2
# Below this rate a recording lacks part of the 20 kHz band, and more as it falls.
_FULL_BAND_RATE_HZ = 44_100


@sim.command()
def record(
    audio: Annotated[
        Path, typer.Argument(metavar="AUDIO", help="A WAV, RF64 or FLAC file, at any usual sampling rate.")
    ],
    full_scale: Annotated[float, typer.Option(metavar="DB", help=_FULL_SCALE_HELP)],
    out: Annotated[Path, typer.Option(metavar="FILE.qlog", help="The log to write.")],
    channel: Channel = None,
    audio_start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="The date and time of the first sample. By default, the present time."),
    ] = None,
) -> None:
    """Play audio through the firmware, and keep its log.

    No microphone response is applied, and the log starts at the first sample.
    """
    from quaylog.history.metadata import Flag
    from quaylog_sim.record import record as play

    start, recording = _start(audio_start), _open(audio)
    with progress_bar("Playing") as progress:
        recorded = play(recording, full_scale, out, start, channel, progress)
    if recording.truncated:
        warn(f"{audio}: is cut short or damaged. The log holds only what could be read.")
    if recorded.flags & Flag.OVERLOAD:
        warn(f"{audio}: reaches full scale. Those records are flagged as overload.")
    print(f"Wrote {out}: {recorded.duration_s:.1f} s, measured on an emulated board.")


@sim.command()
def serve(
    card: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder that keeps the simulated logger's card, settings and clock.")
    ],
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1. With 0, a free one is chosen.")
    ] = 5922,
    screen: Annotated[
        bool,
        typer.Option(
            "--screen", help="Show the logger's display in the terminal. Keys press its buttons and make a tug pass."
        ),
    ] = False,
    calibrator_db: Annotated[
        float | None,
        typer.Option(metavar="DB", help="Put a 1 kHz calibrator of this level on the microphone during each check."),
    ] = None,
    audio: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Play this recording repeatedly, in place of the harbour.")
    ] = None,
    full_scale: Annotated[float | None, typer.Option(metavar="DB", help=_FULL_SCALE_HELP)] = None,
    channel: Channel = None,
) -> None:
    """Run a logger in real time, in a simulated harbour.

    The device commands reach it with --device socket://127.0.0.1:N.
    """
    from quaylog_sim.serve.quay import Quay
    from quaylog_sim.serve.real_time import serve as run
    from quaylog_sim.serve.screen import terminal_screen

    def announce(url: str) -> None:
        print(f"A simulated logger is at {url}. Ctrl-C ends it.\nTry: quaylog status --device {url}", flush=True)
        if audio is None and calibrator_db is None:
            print("To try quaylog calibrate, start it with --calibrator-db 94.", flush=True)

    if screen and not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("--screen needs a terminal. Leave it out, and watch the levels with: quaylog live")
    if audio is None:
        sound = _harbour(calibrator_db, screen, given_audio_options=full_scale is not None or channel is not None)
    else:
        sound = _repeated(audio, full_scale, channel, given_calibrator=calibrator_db is not None)
    with _stop_signals() as should_stop:
        if screen:
            with terminal_screen(terminal(), sound if isinstance(sound, Quay) else None) as watch:
                run(card, port, sound, full_scale, lambda url: None, should_stop, watch)
        else:
            run(card, port, sound, full_scale, announce, should_stop, falls_behind=lambda: warn(_TOO_BUSY))
    print("The simulated logger has ended.")


@sim.command()
def bench(as_json: AsJson = False) -> None:
    """Estimate the meter's load on the logger's processor.

    It counts the instructions on an emulated processor, and models the cycles that they take.
    """
    from quaylog_firmware.record import SAMPLE_RATE_HZ
    from quaylog_sim.board.pico import PROCESSOR_HZ
    from quaylog_sim.processor.bench import bench as measure

    cost = measure()
    if as_json:
        print_json({key: getattr(cost, key) for key in ("instructions_per_sample", "cycles_per_sample")})
        return
    share = cost.cycles_per_sample * SAMPLE_RATE_HZ / PROCESSOR_HZ
    print(f"{cost.instructions_per_sample:6.1f} instructions a sample, counted on an emulator")
    print(
        f"{cost.cycles_per_sample:6.1f} cycles a sample, modelled: {share:.1%} of a core at {PROCESSOR_HZ / 1e6:g} MHz"
    )
    print("\nCycles a sample, by stage:")
    for stage, cycles in cost.stages.items():
        print(f"{cycles:6.1f} {stage}")


def _start(text: str | None) -> datetime:
    if text is None:
        return datetime.now(UTC).replace(microsecond=0)
    try:
        start = datetime.fromisoformat(text)
    except ValueError:
        start = None
    if start is None or start.tzinfo is None:
        raise InputError(
            f"--audio-start {text!a}: is not a date and time with an offset. Write it like 2026-05-12T09:14:05+02:00."
        )
    return start


def _open(path: Path) -> "AudioFile":
    from quaylog.readers.audio.samples import AudioFile

    audio = AudioFile.open(path)
    if audio.rate_hz < _FULL_BAND_RATE_HZ:
        warn(f"{path}: holds nothing above {audio.rate_hz / 2000:g} kHz, so the logger will hear silence there.")
    return audio


def _harbour(calibrator_db: float | None, by_hand: bool, given_audio_options: bool) -> "Source":
    from quaylog_sim.harbour import Calibrator
    from quaylog_sim.serve.quay import Quay

    if given_audio_options:
        raise InputError("--full-scale and --channel describe a recording. Give it with --audio, or leave them out.")
    low_db, high_db = _CALIBRATOR_RANGE_DB
    if calibrator_db is not None and not low_db <= calibrator_db <= high_db:
        raise InputError(f"--calibrator-db {calibrator_db:g}: is not a level from {low_db} to {high_db} dB. Try 94.")
    if by_hand:
        return Quay(Calibrator(calibrator_db or _HAND_CALIBRATOR_DB), still=True)
    return Quay(None if calibrator_db is None else Calibrator(calibrator_db))


def _repeated(path: Path, full_scale_db: float | None, channel: int | None, given_calibrator: bool) -> "Source":
    from quaylog_sim.recorded_sound import RecordedSound

    if given_calibrator:
        raise InputError("--calibrator-db is part of the harbour, which --audio replaces. Give only one of them.")
    if full_scale_db is None:
        raise InputError(f"{path}: has no level of its own. Give --full-scale, the peak level at digital full scale.")
    return RecordedSound(_open(path), channel, repeat=True)


@contextmanager
def _stop_signals() -> Iterator[Callable[[], bool]]:
    """Ctrl-C and a polite kill are noted, not raised, so that the firmware ends between two of its steps."""
    asked = threading.Event()
    usual = {number: signal.signal(number, lambda *_: asked.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield asked.is_set
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
