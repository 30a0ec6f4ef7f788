"""The table of a campaign's passes as XLSX, CSV or Parquet."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from quaylog.errors import InputError
from quaylog.methods.sound_power.formulas import OCTAVES, THIRDS
from quaylog.output import check_target, whole_file
from quaylog.report.spreadsheets import write_sheets
from quaylog.survey.assessment import Assessment, Cell, Table

# A column that is empty in one campaign must have the type that it has in another.
_WHOLE = ("number", "ship", "mmsi", "year_built", "angle_deg")
_DECIMAL_ENDINGS = ("_m", "_km_h", "_s", "_db", "_deg", "_c", "_t", "_mm_h", "_tonnage")
_TIMES = ("cpa_time", "start", "end")


def flat_table(assessment: Assessment) -> Table:
    """Every pass, usable or not, with a column for each value under its name in the results."""
    origin = {"origin": "simulated" if assessment.simulated else None}
    rows = [dict(_flat(each)) | origin for each in assessment.results["passes"]]
    columns = list(rows[0]) if rows else ["number"]
    return Table("Passes", columns, [list(row.values()) for row in rows], decimals={"sigma_db": 2})


def _flat(result: dict[str, Any]) -> Iterator[tuple[str, Cell]]:
    spectra = {"LAeq_thirds": THIRDS, "LAmax_octaves": OCTAVES, "LWA_octaves": OCTAVES}
    for key, value in result.items():
        if key == "checks":
            yield "findings", " ".join(check["message"] for check in value if check["status"] == "fail") or None
            yield "doubts", " ".join(check["id"] for check in value if check["status"] in ("warn", "unknown")) or None
        elif key == "removed":
            yield "removed_s", None if value is None else float(sum(each["duration_s"] for each in value))
        elif key == "kept_peaks":
            yield "kept_peaks_s", None if value is None else float(sum(each["duration_s"] for each in value))
        elif key in ("tones", "reasons", "lashed", "low_margin_bands"):
            yield key, " ".join(each["band"] if key == "tones" else str(each) for each in value or ()) or None
        elif key not in (*spectra, "sigma_parts_db", "findings"):
            yield key, ("yes" if value else "no") if isinstance(value, bool) else value
    for key, bands in spectra.items():
        yield from ((band.column(key.partition("_")[0]), result[key] and result[key][band.label]) for band in bands)


def check_pass_target(target: Path, inputs: Iterable[Path] = ()) -> None:
    if target.suffix.lower() not in (".xlsx", ".csv", ".parquet"):
        raise InputError(f"{target}: passes cannot be written in this format. End its name in .xlsx, .csv or .parquet.")
    check_target(target, inputs)


def write_pass_table(table: Table, target: Path, inputs: Iterable[Path] = ()) -> None:
    check_pass_target(target)
    if target.suffix.lower() != ".parquet":
        write_sheets([table], target, inputs)
        return
    import pyarrow as pa
    import pyarrow.parquet

    columns = {name: _column(name, [row[at] for row in table.rows]) for at, name in enumerate(table.columns)}
    with whole_file(target, inputs) as scratch, scratch.open("wb") as file:
        pyarrow.parquet.write_table(pa.table(columns), file)


def _column(name: str, cells: list[Any]) -> Any:
    import pyarrow as pa

    if name in _TIMES:
        is_zoned = any(cell and cell[-6] in "+-" for cell in cells)
        return pa.array(cells, pa.string()).cast(pa.timestamp("ms", "UTC" if is_zoned else None))
    is_decimal = name.startswith("L") or name.endswith(_DECIMAL_ENDINGS)
    return pa.array(cells, pa.int64() if name in _WHOLE else pa.float64() if is_decimal else pa.string())
