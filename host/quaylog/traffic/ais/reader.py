"""From AIS files to the passes at a site."""

import math
from pathlib import Path

from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog.blocks import events
from quaylog.remembering import remembered
from quaylog.traffic.ais.decoded_tables import find_ais_table, read_ais_table
from quaylog.traffic.ais.pass_search import find_passes
from quaylog.traffic.ais.passes import Traffic
from quaylog.traffic.ais.reception import Reception, new_spool
from quaylog.traffic.files import Files, Named, find_files
from quaylog.traffic.site import Site
from quaylog_firmware.log import format as qlog

_FORMATS = (
    "AIS is read from Quaylog logs, NMEA sentences, AIS-catcher's JSON, "
    "and tables with an MMSI, a time, a latitude and a longitude."
)


@remembered
def read_traffic(paths: Named, site: Site, options: ReadOptions | None = None) -> Traffic:
    """Read logs, NMEA and CSV files, or folders of them, in any order. Formats are recognised by content.

    A Quaylog log without AIS adds nothing; `logs_among` picks them from a survey's files. `options.progress` is called.
    """
    options = options or ReadOptions()
    with new_spool() as spool:
        reception = Reception(site, spool)
        read = receive_files(find_files(paths, options), reception)
        passes = [each for watch in reception.watches() for each in find_passes(reception, *watch)]
    notes = [note for own in read.values() for note in own] + list(reception.tally.notes())
    if site.reach_m < reception.nearest_m < math.inf and not passes:
        notes.append(
            f"No vessel came within {site.reach_m:g} m of the site; the nearest was "
            f"{reception.nearest_m / 1000:,.1f} km away. Check the site's latitude and longitude."
        )
    if options.progress:
        options.progress(1.0)
    passes.sort(key=lambda each: (each.time, each.vessel.mmsi))
    return Traffic(tuple(passes), reception.tally, reception.heard(), tuple(read), tuple(notes))


def receive_files(files: Files, reception: Reception) -> dict[Path, list[str]]:
    """Add every file to the reception. Gives the notes on each, but for logs without AIS."""
    # pyais is slow to import, and most surveys have no AIS.
    from quaylog.traffic.ais import nmea

    read = _receive_logs(files, reception)
    for path, options in files.others.items():
        if nmea.recognises(path):
            read[path] = nmea.read_nmea(path, reception, options)
        elif sheet := find_ais_table(path, options):
            read[path] = read_ais_table(sheet, reception, options)
        else:
            read[path] = [files.pass_over(path, _FORMATS)]
    return read


def _receive_logs(files: Files, reception: Reception) -> dict[Path, list[str]]:
    """The logger's clock times each sentence, so that AIS and sound cannot disagree."""
    from quaylog.traffic.ais.messages import Assembler, receive_message

    assembler, read = Assembler(reception.tally), {}
    for log, run in files.runs().items():
        path = log.contents.path
        for chunk in events(log.contents, qlog.NMEA):
            read[path] = [f"{path.name}: its AIS is left out, as the logger's clock was not set."] * (not run.dated)
            times_s = (run.correct([event.time_ms for event in chunk]) / 1000).tolist()
            for event, time_s in zip(chunk, times_s, strict=True):
                sentence = event.payload.decode("ascii", "replace").rpartition("\\")[2].strip()
                if sentence[:1] != "$" and (whole := assembler.add(sentence, time_s if run.dated else None)):
                    receive_message(reception, *whole)
        files.report_done(log)
    assembler.close()
    return read
