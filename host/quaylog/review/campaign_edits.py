"""Rejecting a pass of a campaign, taking it back, and saying more of it."""

from typing import Any

from quaylog.errors import InputError
from quaylog.review.toml_edits import Place, entries
from quaylog.review.workbench import Workbench

_SAME_PASS_S = 1


def rejection(bench: Workbench, result: dict[str, Any]) -> str:
    """The reason that an addition for this pass gives, if there is one."""
    place = _addition(bench, result)
    reason = place and bench.document.get((*place, "reject"))
    return "" if not reason else reason if isinstance(reason, str) else "No reason is given"


def reject_pass(bench: Workbench, result: dict[str, Any], reason: str) -> None:
    if not reason.strip():
        raise InputError("Give a reason for rejecting the pass. It will appear in the report.")
    _set_reject(bench, result, reason.strip())


def keep_pass(bench: Workbench, result: dict[str, Any]) -> None:
    """This takes back the analyst's rejection. It overrules no condition of the protocol."""
    place = _addition(bench, result)
    if place and rejection(bench, result):
        others = set(bench.document.get(place)) - {"cpa_time", "mmsi", "reject"}
        bench.document.set({(*place, "reject") if others else place: None})
    elif "analyst" in result["reasons"]:
        _set_reject(bench, result, False)


def details_place(bench: Workbench, result: dict[str, Any]) -> Place:
    """The addition in which more can be said of this pass. It is made if there is none."""
    if (place := _addition(bench, result)) is None:
        _set_reject(bench, result, None)
    return place or ("addition", len(entries(bench.document.get(("addition",)))) - 1)


def _set_reject(bench: Workbench, result: dict[str, Any], value: str | bool | None) -> None:
    if place := _addition(bench, result):
        bench.document.set({(*place, "reject"): value})
        return
    time_s = bench.clock.seconds(result["cpa_time"])
    assert time_s is not None
    keys = {"cpa_time": bench.clock.written(time_s), "mmsi": result["mmsi"], "reject": value}
    bench.document.add((("addition",), {key: each for key, each in keys.items() if each is not None}))


def _addition(bench: Workbench, result: dict[str, Any]) -> Place | None:
    clock = bench.clock
    time_s = clock.seconds(result["cpa_time"]) or 0
    for at, each in enumerate(entries(bench.document.get(("addition",)))):
        is_near = isinstance(each, dict) and abs((clock.seconds(each.get("cpa_time")) or 0) - time_s) <= _SAME_PASS_S
        if is_near and each.get("mmsi", result["mmsi"]) == result["mmsi"]:
            return "addition", at
    return None
