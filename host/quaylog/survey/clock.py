"""The clock of a survey or a model: the zone in which its times are meant."""

from pathlib import Path
from typing import Any, TypeVar

from quaylog.errors import InputError
from quaylog.readers.time_zones import parse_zone
from quaylog.survey.fields import FileContext
from quaylog.survey.sections import Origin, WholeFile
from quaylog.survey.toml_file import validate

Clocked = TypeVar("Clocked", bound=WholeFile)


def validate_on_clock(kind: type[Clocked], data: dict[str, Any], path: Path) -> Clocked:
    """A survey or a model, with its times in the `timezone` that it names."""
    try:
        zone = parse_zone(str(data["timezone"])) if "timezone" in data else None
    except InputError as error:
        raise InputError(f"{path.name}, timezone: {error}") from error
    context = FileContext(path.parent, zone)
    validated = validate(kind, data, path.name, context)
    if context.local_times and context.zoned_times:
        raise InputError(
            f"{path.name}: {context.local_times[0].isoformat()} has no UTC offset, but other times have. "
            'Add one, such as +02:00, or name the zone at the top: timezone = "Europe/Amsterdam".'
        )
    validated._origin = Origin(
        path=path,
        named_zone=zone,
        first_zoned_time=min(context.zoned_times, default=None),
        has_local_times=bool(context.local_times),
    )
    return validated
