"""The passes of a campaign: a table to filter and step through, and each pass to keep or reject."""

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from nicegui import ui

from quaylog.review import campaign_edits
from quaylog.review.findings import Link, in_words
from quaylog.review.views.page import Page
from quaylog.review.views.pass_plots import history_chart, track_chart
from quaylog.review.views.widgets import Redrawn, box, button, entry, named, text
from quaylog.survey.check_titles import title_of

if TYPE_CHECKING:
    from quaylog.methods.sound_power.campaign import Campaign

Result = dict[str, Any]

_ALL, _USABLE, _REJECTED = "All passes", "Usable", "Rejected"
_COLUMNS = {
    "number": "No.",
    "time": "Closest approach",
    "vessel": "Vessel",
    "ship_class": "Class",
    "distance_m": "D (m)",
    "speed_km_h": "v (km/h)",
    "LWA": "L'WA (dB)",
    "outcome": "Outcome",
}
_NUMBERS = {"number": 0, "distance_m": 0, "speed_km_h": 1, "LWA": 1}


class PassesView:
    def __init__(self, page: Page) -> None:
        self.page = page
        self._passes: list[Result] = []
        self._listed: list[Result] = []
        self._number = 1
        with box("passes-view"):
            with box("toolbar"):
                self._filter = named(ui.select([_ALL], value=_ALL, on_change=self._list), "Filter by reason")
                self._filter.props("dense outlined options-dense").classes("filter")
                button("", partial(self._step, -1), icon="keyboard_arrow_up", tip="Previous pass")
                button("", partial(self._step, 1), icon="keyboard_arrow_down", tip="Next pass")
                self._position = text("", "note grow")
            self._table = self._make_table()
            self._detail = Redrawn("detail")
        self._table.on("keydown.up.prevent", partial(self._step, -1), []).props("tabindex=0")
        self._table.on("keydown.down.prevent", partial(self._step, 1), [])

    def update(self) -> None:
        assessed = self.page.bench.outcome.assessed
        if (passes := assessed.assessment.results["passes"] if assessed else []) is self._passes:
            return
        self._passes = passes
        counts = Counter(reason for each in passes for reason in each["reasons"])
        rejected = sum(bool(each["reasons"]) for each in passes)
        totals = {_ALL: len(passes), _USABLE: len(passes) - rejected, _REJECTED: rejected}
        options = {name: f"{name} ({count})" for name, count in totals.items()}
        options |= {reason: f"Rejected: {title_of(reason)} ({count})" for reason, count in counts.most_common()}
        self._filter.set_options(options, value=self._filter.value if self._filter.value in options else _ALL)
        self._list()

    def go_to(self, number: int) -> None:
        self._filter.value = _ALL
        self._choose(number)

    def _make_table(self) -> ui.table:
        columns: list[Result] = [
            {"name": key, "field": key, "label": label, "align": "right" if key in _NUMBERS else "left"}
            for key, label in _COLUMNS.items()
        ]
        table = ui.table(columns=columns, rows=[], row_key="number").classes("figures-table pass-table")
        table.props("dense flat virtual-scroll virtual-scroll-item-size=26 hide-bottom")
        table.props(':table-row-class-fn="row => row.look"')
        return named(table, "Passes").on(
            "rowClick", lambda event: self._choose(int(event.args[1]["number"])), [[], ["number"]]
        )

    def _list(self) -> None:
        wanted = self._filter.value
        self._listed = [
            each
            for each in self._passes
            if wanted in (_ALL, _REJECTED if each["reasons"] else _USABLE, *each["reasons"])
        ]
        self._table.rows = [_row(each) for each in self._listed]
        numbers = [each["number"] for each in self._listed]
        self._choose(next((each for each in numbers if each >= self._number), numbers[-1] if numbers else 0))

    def _step(self, by: int) -> None:
        numbers = [each["number"] for each in self._listed]
        if self._number in numbers:
            self._choose(numbers[min(max(numbers.index(self._number) + by, 0), len(numbers) - 1)])

    def _choose(self, number: int) -> None:
        at = next((at for at, each in enumerate(self._listed) if each["number"] == number), None)
        self._number = number or self._number
        self._position.text = "" if at is None else f"{at + 1} of {len(self._listed)}"
        self._table.selected = [] if at is None else [{"number": str(number)}]
        with self._detail.showing(None):
            if at is None:
                text("There is no pass to show.", "absence")
            else:
                self._table.run_method("scrollTo", at)
                self._make_detail(self._listed[at])

    def _make_detail(self, result: Result) -> None:
        bench = self.page.bench
        if (assessed := bench.outcome.assessed) is None or assessed.assessment.results["passes"] is not self._passes:
            return
        campaign = cast("Campaign", assessed.inputs)
        observed = campaign.passes[result["number"] - 1]
        time_s = observed.known_pass.time_s
        with box("section line plain"):
            text(f"Pass {result['number']} · {_vessel(result) or 'no name'}", "grow")
            self._make_decision(result)
            half_s = result["window_s"] / 2
            span_s = (
                bench.clock.seconds(result["start"]) or time_s - half_s,
                bench.clock.seconds(result["end"]) or time_s + half_s,
            )
            button("Add details", partial(self._add_details, result), tip="Such as its source height or photograph")
            button("Show its levels", partial(self.page.follow, Link("", span_s=span_s)), icon="timeline")
        with box("pass"):
            history_chart(result, observed, campaign.heard.log.step_s)
            near = bench.surroundings
            track_chart(result, observed, near.pass_near(time_s, result["mmsi"]), near.offset_s)
            with box("list"):
                # What holds for the whole survey is in the side panel.
                shared = {check.message for check in assessed.assessment.checks if check.status != "fail"}
                short = [x for x in result["checks"] if x["status"] != "pass" and x["message"] not in shared]
                for check in sorted(short, key=lambda check: ["fail", "warn", "unknown"].index(check["status"])):
                    text(in_words(check["message"], bench.form), f"finding message {check['status']}")
                if not short:
                    text("This pass has no findings of its own.", "note done")

    def _add_details(self, result: Result) -> None:
        if place := self.page.edit(partial(campaign_edits.details_place, self.page.bench, result)):
            self.page.follow(Link("", (*place, "source_height_m")))

    def _make_decision(self, result: Result) -> None:
        bench = self.page.bench
        if "analyst" in result["reasons"]:
            keep = partial(campaign_edits.keep_pass, bench, result)
            button("Keep this pass", partial(self.page.edit, keep), "primary", tip="Withdraw your rejection")
            return

        def reject() -> None:
            self.page.edit(partial(campaign_edits.reject_pass, bench, result, reason.value or ""))

        reason = entry("Reason for rejecting", lambda typed: None, "Reason for rejecting it").classes("reason")
        reason.on("keydown.enter", reject, [])
        button("Reject", reject, "danger")


def _vessel(result: Result) -> str:
    return str(next(filter(None, (result[key] for key in ("name", "eni", "imo", "mmsi"))), ""))


def _row(result: Result) -> Result:
    numbers = {key: "–" if result[key] is None else f"{result[key]:.{places}f}" for key, places in _NUMBERS.items()}
    reasons = ", ".join(map(title_of, result["reasons"]))
    return numbers | {
        "time": result["cpa_time"][:19].replace("T", " "),
        "vessel": _vessel(result),
        "ship_class": result["ship_class"],
        "outcome": f"Rejected: {reasons}" if reasons else result["validity"].capitalize(),
        "look": "rejected" if reasons else "usable",
    }
