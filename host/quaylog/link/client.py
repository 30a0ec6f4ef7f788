"""A logger's commands as methods. docs/reference/link-format.md lists the keys of the results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Self

from quaylog.errors import DeviceError
from quaylog.link.exchange import RefusedError, exchange, exchange_parts
from quaylog.link.transport import Transport

Fields = dict[str, Any]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)
_CLOCK_READINGS = 3
_READ_PARTS = 64
_CALIBRATION_POLL_S = 0.25


class CheckRefusedError(RefusedError):
    """The logger heard no tone that a calibrator check could rest on."""

    exit_code = 3

    def __init__(self, reason: str) -> None:
        super().__init__(f"The check was refused. {reason}")
        self.reason = reason


@dataclass(frozen=True)
class CardLog:
    """A log on the card. Its first `size_bytes` will never change; `pulled_bytes` of them have a verified copy."""

    name: str
    size_bytes: int
    is_open: bool
    pulled_bytes: int
    pulled_sha256: str | None

    @property
    def is_pulled(self) -> bool:
        return self.pulled_sha256 is not None and self.pulled_bytes == self.size_bytes and not self.is_open


def time_of(fields: Fields) -> datetime:
    """The time that a result gives as `day` and `ms`."""
    return _EPOCH + timedelta(days=fields["day"], milliseconds=fields["ms"])


class Client:
    def __init__(self, transport: Transport) -> None:
        self.transport = transport

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.transport.close()

    def request(self, command: str, **arguments: Any) -> Fields:
        """Any command by name. Raises InputError or RefusedError with the logger's reason, or else DeviceError."""
        return exchange(self.transport, {"command": command, **arguments})[0]

    def status(self) -> Fields:
        return self.request("status")

    def config(self, changes: Fields | None = None) -> Fields:
        """Change all of these settings or none, and return every one."""
        return self.request("config", changes=changes)

    def compare_clock(self, set_clock: bool = False, now: Callable[[], datetime] = lambda: datetime.now(UTC)) -> Fields:
        """Have the logger log its offset from our clock, and set its own if that is unset or `set_clock` is given."""
        readings = [self._read_clock(now) for _ in range(_CLOCK_READINGS)]
        _, ahead, is_set = min(readings)
        days, rest = divmod(ahead, timedelta(days=1))
        return self.request("clock", ahead_days=days, ahead_ms=rest // _MILLISECOND, set=set_clock or not is_set)

    def _read_clock(self, now: Callable[[], datetime]) -> tuple[timedelta, timedelta, bool]:
        """The round trip, how far we are ahead (to within half of that), and whether the logger's clock is set."""
        asked = now()
        clock = self.request("clock")
        round_trip = now() - asked
        return round_trip, asked + round_trip / 2 - time_of(clock), clock["set"]

    def calibrate(
        self, nominal_db: float | None = None, progress: Callable[[float, str], None] | None = None
    ) -> Fields:
        """Check against a calibrator, changing nothing, and return the reading. A bad tone raises CheckRefusedError."""
        check = self.request("calibrate", nominal_db=nominal_db)
        try:
            while check["state"] == "waiting":
                if progress:
                    progress(check["progress"], check["message"])
                # Nothing is due, so this is a pause, but one in which a simulated logger's time passes too.
                self.transport.receive(_CALIBRATION_POLL_S)
                check = self.status()["calibration"]
        except KeyboardInterrupt:
            self.request("cancel_calibration")
            raise
        if check["state"] == "refused":
            raise CheckRefusedError(check["message"])
        if check["state"] != "done":
            raise DeviceError(f"{self.transport.name}: the check was cancelled on the logger. Run it again.")
        return dict(check["last"])

    def adjust(self) -> Fields:
        """Change the sensitivity so that the check just made would have read its nominal level."""
        return self.request("adjust")

    def start(self) -> Fields:
        return self.request("start")

    def stop(self) -> Fields:
        return self.request("stop")

    def mark(self, text: str = "", kind: str = "note", edge: str | None = None) -> datetime:
        """Mark this moment in the log, and return it by the logger's clock."""
        return time_of(self.request("mark", text=text, kind=kind, edge=edge))

    def logs(self) -> list[CardLog]:
        found: list[CardLog] = []
        while True:
            page = self.request("list", after=found[-1].name if found else "")
            found += [
                CardLog(log["name"], log["size_bytes"], log["open"], log["pulled_bytes"], log["pulled_sha256"])
                for log in page["logs"]
            ]
            if not page["more"]:
                return found

    def read(self, name: str, offset: int, count: int) -> bytes:
        """Up to `count` bytes of a log; one reply holds MAX_READ_BYTES at most."""
        return exchange(self.transport, {"command": "read", "name": name, "offset": offset, "count": count})[1]

    def read_parts(self, name: str, offset: int, count: int) -> Iterator[bytes]:
        """Several replies for one request, up to the first that is lost. Older firmware gives one, with no offset."""
        request = {"command": "read", "name": name, "offset": offset, "count": count, "parts": _READ_PARTS}
        reached = offset
        for fields, data in exchange_parts(self.transport, request):
            if fields.get("offset", offset) != reached:
                yield self.read(name, reached, count - (reached - offset))
                return
            reached += len(data)
            yield data

    def digest(self, name: str, offset: int, count: int) -> str:
        """The SHA-256 of part of a log, which the logger reads afresh from its card."""
        return str(self.request("digest", name=name, offset=offset, count=count)["sha256"])

    def give_receipt(self, name: str, size_bytes: int, sha256: str) -> None:
        """Tell the logger that this much of a log has a verified copy."""
        self.request("receipt", name=name, size_bytes=size_bytes, sha256=sha256)

    def erase(self, name: str, force: bool = False) -> None:
        """The logger refuses the open log, and unless forced, one that has no receipt for its whole length."""
        self.request("erase", name=name, force=force)
