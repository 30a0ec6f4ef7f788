"""The demo of an unmanned campaign, from the simulated river to the report."""

from pathlib import Path
from typing import cast

from quaylog.methods.documents import report_document
from quaylog.methods.sound_power.campaign import Campaign
from quaylog.methods.sound_power.report.pass_table import flat_table, write_pass_table
from quaylog.methods.sound_power.report.plots import pass_figure
from quaylog.methods.survey_file import assess_file
from quaylog.report.pdf import write_pdf
from quaylog.report.plot_style import save_figure
from quaylog.survey.assessment import Assessment, Table
from quaylog_sim.demo.fieldwork import Progress
from quaylog_sim.demo.folder import PASSES, PLOT, REPORT, staging_folder
from quaylog_sim.traffic import write_campaign
from quaylog_sim.traffic.scoring import score

DAYS = 3.0
_SIMULATED, _ASSESSED = 0.5, 0.8


def run_campaign(folder: Path, progress: Progress) -> tuple[Assessment, Table]:
    """The assessment, and how it compares with the truth."""
    with staging_folder(folder) as scratch:
        simulated = write_campaign(scratch, DAYS, progress=lambda done: progress(_SIMULATED * done, "Simulating"))
        assessed = assess_file(
            simulated.survey, lambda done: progress(_SIMULATED + (_ASSESSED - _SIMULATED) * done, "Assessing")
        )
        progress(_ASSESSED, "Writing the report")
        assessment = assessed.assessment
        passes = assessment.results["passes"]
        write_pdf(report_document(assessed), scratch / REPORT)
        write_pass_table(flat_table(assessment), scratch / PASSES)
        shown = max(
            (each for each in passes if each["LWA"]), key=lambda each: (not each["reasons"], len(each["removed"]))
        )
        save_figure(pass_figure(cast("Campaign", assessed.inputs), assessment, shown["number"]), scratch / PLOT)
    return assessment, score(simulated.passes, passes).table()
