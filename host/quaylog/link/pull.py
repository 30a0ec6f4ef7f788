"""Copying every log and audio file on a logger's card into a folder."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from quaylog.errors import DeviceError, InputError, QuaylogError
from quaylog.link.client import CardLog, Client
from quaylog.link.exchange import RefusedError
from quaylog.link.log_copier import LogCopier, size_of
from quaylog_firmware.log.format import AUDIO_SUFFIX
from quaylog_firmware.log.names import is_log_name


@dataclass(frozen=True)
class Pulled:
    """A log with a verified copy at `path`, which bears the logger's serial number if another file had its name."""

    name: str
    path: Path
    size_bytes: int
    fetched_bytes: int
    is_open: bool


class IncompletePullError(DeviceError):
    """Some logs could not be pulled. The others were, and are in `pulled`."""

    def __init__(self, message: str, pulled: list[Pulled]) -> None:
        super().__init__(message)
        self.pulled = pulled


def pull(client: Client, folder: Path, progress: Callable[[float, str], None] | None = None) -> list[Pulled]:
    """Fetch what `folder` lacks, verify it against the card, and tell the logger that it may be erased.

    After a break, the same call goes on from where it stopped. No file loses a byte that it had.
    """
    _make_folder(folder)
    serial = re.sub(r"[^0-9A-Za-z]", "", client.status()["serial"])
    logs = client.logs()
    tally = _Tally(folder, logs, progress)
    pulled, problems = [], []
    for log in logs:
        try:
            pulled.append(_pull_log(LogCopier(client, log, tally.begin(log)), folder, serial))
        except (RefusedError, InputError) as error:
            problems.append(str(error))
        except DeviceError as error:
            problems.append(f"{error} The next pull continues from here.")
            break
        except OSError as error:
            raise QuaylogError(
                f"{_place_of(folder, log.name)}: cannot be written: {error.strerror or error}. "
                "Correct that, and the next pull continues from here."
            ) from error
    if problems:
        raise IncompletePullError("\n".join(problems), pulled)
    return pulled


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(f"{folder}: is not a folder. Give a folder for the logs to go in.") from error


def _pull_log(copier: LogCopier, folder: Path, serial: str) -> Pulled:
    log = copier.log
    if not is_log_name(log.name):
        raise InputError(f"The logger lists {log.name!r}, which is not the name of a log. It was left on the card.")
    usual = _place_of(folder, log.name)
    _make_folder(usual.parent)
    target = _choose_target(copier, usual, serial)
    part = usual.with_name(f".{log.name}.{serial}.part")
    if not target.exists() or target.stat().st_size < log.size_bytes:
        copier.complete(target, part)
    part.unlink(missing_ok=True)
    copier.give_receipt(target)
    return Pulled(log.name, target, log.size_bytes, copier.fetched_bytes, log.is_open)


def _place_of(folder: Path, name: str) -> Path:
    """Audio is kept apart, so that to read the folder's levels does not count the same sound twice."""
    return folder / "audio" / name if name.endswith(AUDIO_SUFFIX) else folder / name


def _choose_target(copier: LogCopier, usual: Path, serial: str) -> Path:
    other = usual.with_stem(f"{usual.stem}-{serial}")
    for path in (other, usual):
        if path.is_file() and copier.agrees_with(path):
            return path
    for path in (usual, other):
        if not path.exists():
            return path
    raise InputError(f"{other}: differs from the logger's {usual.name}, and is kept. Move it away, and pull again.")


class _Tally:
    """Progress over the bytes that the folder lacks, so that logs pulled long ago do not fill the bar."""

    def __init__(self, folder: Path, logs: list[CardLog], progress: Callable[[float, str], None] | None) -> None:
        self._progress = progress
        self._lacking_bytes = {log.name: max(0, log.size_bytes - _size_in(folder, log.name)) for log in logs}
        self._total_bytes = max(1, sum(self._lacking_bytes.values()))
        self._passed_bytes = 0

    def begin(self, log: CardLog) -> Callable[[int], None]:
        before_bytes, lacking_bytes = self._passed_bytes, self._lacking_bytes[log.name]
        self._passed_bytes += lacking_bytes

        def reached(offset: int) -> None:
            if self._progress:
                done_bytes = before_bytes + max(0, offset - (log.size_bytes - lacking_bytes))
                self._progress(done_bytes / self._total_bytes, log.name)

        return reached


def _size_in(folder: Path, name: str) -> int:
    return size_of(_place_of(folder, name)) if is_log_name(name) else 0
