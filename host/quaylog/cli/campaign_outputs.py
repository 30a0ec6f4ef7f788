"""The options of `quaylog assess` that only a survey of sound power has."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from quaylog.cli.console import print_written, progress_bar
from quaylog.errors import InputError

if TYPE_CHECKING:
    from quaylog.methods.sound_power.campaign import Campaign
    from quaylog.survey.method import Assessed

_METHOD = "sound-power"

PassesFile = Annotated[
    Path | None,
    typer.Option(
        "--passes", metavar="FILE", help="For sound-power: write a row for each pass, as .xlsx, .csv or .parquet."
    ),
]
PlotFile = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="For sound-power: draw one pass, as .png, .svg or .pdf.")
]
PassNumber = Annotated[
    int | None, typer.Option("--pass", metavar="N", min=1, help="The number of the pass that --plot draws.")
]
Anonymous = Annotated[
    bool, typer.Option("--anonymous", help="For sound-power: leave times and ships' identities out of every output.")
]


@dataclass(frozen=True)
class CampaignOutputs:
    passes: Path | None
    plot: Path | None
    number: int | None
    anonymous: bool

    def check(self, survey: Path) -> None:
        """Refuse what cannot be done, before the slow work."""
        given = {"--passes": self.passes, "--plot": self.plot, "--pass": self.number, "--anonymous": self.anonymous}
        if not (asked := [option for option, value in given.items() if value]):
            return
        from quaylog.methods.survey_file import read_survey

        if (method := read_survey(survey).method) != _METHOD:
            raise InputError(f"{asked[0]}: is for {_METHOD} surveys, and {survey.name} is for {method}. Leave it out.")
        if bool(self.plot) != bool(self.number):
            raise InputError("--plot and --pass go together. Give both, such as: --plot pass.png --pass 12")
        if self.passes:
            from quaylog.methods.sound_power.report.pass_table import check_pass_target

            check_pass_target(self.passes)
        if self.plot:
            from quaylog.report.plot_style import check_plot_target

            check_plot_target(self.plot)

    def as_shown(self, assessed: "Assessed") -> "Assessed":
        if not self.anonymous:
            return assessed
        from quaylog.methods.sound_power.anonymity import anonymous

        return replace(assessed, assessment=anonymous(assessed.assessment))

    def write(self, assessed: "Assessed") -> None:
        if self.passes:
            from quaylog.methods.sound_power.report.pass_table import flat_table, write_pass_table

            with progress_bar("Writing the passes"):
                write_pass_table(flat_table(assessed.assessment), self.passes, assessed.sources)
            print_written(self.passes)
        if self.plot and self.number:
            from quaylog.methods.sound_power.report.plots import pass_figure
            from quaylog.report.plot_style import save_figure

            figure = pass_figure(cast("Campaign", assessed.inputs), assessed.assessment, self.number)
            save_figure(figure, self.plot, assessed.sources)
            print_written(self.plot)
