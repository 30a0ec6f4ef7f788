"""What a URN survey states, as its plan and its report both show it."""

from collections.abc import Iterator, Sequence

from quaylog.methods.korean_register.report_blocks import SOFTWARE
from quaylog.methods.korean_register.urn.criteria import Mode
from quaylog.methods.korean_register.urn.equipment import Hydrophone
from quaylog.methods.korean_register.urn.survey import Loss, UrnSurvey
from quaylog.methods.korean_register.urn.uncertainty import (
    ASSUMED_LOSS_ERRORS_DB,
    LARGEST_DISTANCE_ERROR_M,
    LARGEST_SENSITIVITY_ERROR_DB,
)
from quaylog.report.document import NOT_STATED, Block, Fact, Facts
from quaylog.report.survey_blocks import vessel_facts
from quaylog.survey.assessment import Cell, Table

LOSSES: dict[Loss, str] = {
    "simple": "X lg(d / 1 m), where X is 20, or 19 in under 100 m of water, with Lloyd's mirror as in ISO 17208-2.",
    "modelled": "Modelled for each hydrophone and window: by parabolic equation below 1 kHz and by rays from there up, "
    "at three or more frequencies a band, with a flat surface and a level seabed. It is averaged over each window's "
    "ranges.",
    "measured": "Measured on site. What it has beyond spherical spreading is interpolated to each window's range.",
}
_REQUIRED_OF_VESSEL = ("name", "imo", "type", "length_m", "beam_m", "main_engine", "propeller", "loading")


def ship_facts(survey: UrnSurvey) -> Facts:
    vessel = survey.vessel
    own = [
        Fact("Aft draught", vessel.aft_draught_m, "vessel.aft_draught_m", "m"),
        Fact("Acoustic centre from the stern", vessel.acoustic_centre_from_stern_m, unit="m"),
        Fact("Thrusters", vessel.thrusters),
        Fact("Depth of the thrusters", vessel.thruster_depth_m, unit="m"),
    ]
    return Facts([*vessel_facts(survey, _REQUIRED_OF_VESSEL), *own])


def participant_facts(survey: UrnSurvey) -> list[Fact]:
    people = survey.report
    return [
        Fact("In charge of the test", people.in_charge, "report.in_charge"),
        Fact("Owner's representative", people.owner_representative, "report.owner_representative"),
        Fact("Shipyard's representative", people.shipyard_representative, "report.shipyard_representative"),
        Fact("Test personnel", people.measured_by, "report.measured_by"),
        Fact("Surveyor", people.surveyor, "report.surveyor"),
    ]


def limit_facts(survey: UrnSurvey, modes: Sequence[Mode]) -> Facts:
    facts = [
        Fact(f"{mode.capitalize()} mode", f"{curve.quantity_text}, by {curve.name}: {curve.formula_text}")
        for mode, curve in zip(modes, map(survey.curve, modes), strict=True)
    ]
    return Facts(facts, "Limits in dB re 1 µPa at 1 m, where f is the band's centre in Hz")


def sea_facts(survey: UrnSurvey) -> list[Fact]:
    conditions, site = survey.conditions, survey.site
    return [
        Fact("Water depth", conditions.water_depth_m, "conditions.water_depth_m", "m"),
        Fact("Seabed", site.seabed or survey.propagation.seabed_type, "site.seabed"),
        Fact("Variation of the depth", site.depth_variation_percent, unit="%"),
        Fact("Current", conditions.current_m_s, "conditions.current_m_s", "m/s"),
        Fact(
            "Direction of the current", conditions.current_direction_deg, "conditions.current_direction_deg", "degrees"
        ),
        Fact("Change over a double run", conditions.current_change_kn, unit="kn"),
        Fact("Tide", conditions.tide, "conditions.tide"),
        Fact("Water temperature", conditions.water_temperature_c, unit="°C"),
        Fact("Salinity", conditions.salinity_psu),
        Fact("Sources of background noise", site.background_sources),
    ]


def _sensitivity(each: Hydrophone) -> str:
    if each.sensitivity_db:
        return f"{each.sensitivity_db:g}"
    return "a curve" if each.sensitivities else "–"


def hydrophone_blocks(survey: UrnSurvey) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [
            f"H{number}",
            ", ".join(filter(None, (each.model, each.serial))) or NOT_STATED,
            each.line,
            each.depth_m,
            _sensitivity(each),
            each.gain_db if each.has_known_chain else None,
            each.full_scale_v,
            each.sensitivity_uncertainty_db,
            str(each.certificate_date or NOT_STATED),
        ]
        for number, each in enumerate(survey.hydrophones, 1)
    ]
    columns = (
        "",
        "Model, serial",
        "Line",
        "Depth (m)",
        "dB re 1 V/µPa",
        "Gain (dB)",
        "Peak (V)",
        "± (dB)",
        "Calibrated",
    )
    if rows:
        yield Table("Hydrophones", columns, rows, decimals={"Peak (V)": 2})
    for number in survey.line_numbers:
        line = survey.line(number)
        facts = [
            Fact("Deployment", line.description, "line.description"),
            Fact("Latitude, longitude", line.latitude and f"{line.latitude:.5f}°, {line.longitude:.5f}°"),
            Fact("Anchored", line.anchored, "line.anchored"),
            Fact("Free of any support vessel", line.decoupled),
            Fact("Broadcast by AIS", line.broadcast),
            Fact("Tilt", line.tilt_deg, unit="degrees"),
        ]
        yield Facts(facts, f"Line {number}")


def system_facts(survey: UrnSurvey, rates_hz: Sequence[int] = ()) -> Facts:
    stated = survey.instrument
    facts = [
        Fact("Recorder", stated.model, "instrument.model"),
        Fact("Serial number", stated.serial),
        Fact("Sample rate", ", ".join(f"{rate_hz / 1000:g} kHz" for rate_hz in rates_hz)),
        Fact("Certificate", stated.certificate),
        Fact("Last checked", stated.certificate_date, "instrument.certificate_date"),
        Fact("Calibrator", stated.calibrator, "instrument.calibrator"),
        Fact(
            "Calibrator last calibrated", stated.calibrator_certificate_date, "instrument.calibrator_certificate_date"
        ),
        Fact("Distance measurement", stated.distance_meter, "instrument.distance_meter"),
        Fact("Its accuracy", stated.distance_error_m, "instrument.distance_error_m", "m"),
        Fact("Sound-speed profiler", stated.profiler),
        Fact("Profiler last calibrated", stated.profiler_certificate_date),
    ]
    return Facts(facts, "Recording, calibration and distance")


def operation_facts(survey: UrnSurvey, mode: Mode, speed_kn: float | None) -> Facts:
    setting, key = survey.setting(mode), f"mode.{mode}"
    under_way = [
        Fact("Speed in still water", speed_kn, f"{key}.speed_kn", "kn"),
        Fact("Propeller speed", setting.shaft_rpm, f"{key}.shaft_rpm", "r/min"),
        Fact("Pitch", setting.pitch, f"{key}.pitch"),
    ]
    facts = [
        *(() if mode == "thruster" else under_way),
        Fact("Share of the rated power", setting.engine_percent, f"{key}.engine_percent", "%"),
        Fact("Power", setting.engine_kw, unit="kW"),
        Fact("Machinery running", setting.machinery, f"{key}.machinery"),
        Fact("Towing as required", setting.towing_as_required),
        Fact("Thrusters alone", setting.thrusters_only),
    ]
    return Facts(facts, f"{mode.capitalize()} mode")


def procedure_facts(survey: UrnSurvey) -> Facts:
    """Section 5."""
    window = "±30° about the closest point" + ", or the time on station" * ("thruster" in survey.planned_modes)
    return Facts(
        [
            Fact("Bands (303.4)", "Decidecade, from 10 Hz to 50 kHz, or to 100 kHz in research mode."),
            Fact("Data window (501)", f"{window}, in ten equal windows. Each gives a mean square in each band."),
            Fact(
                "Background (502)",
                "The mean of that before and after a run is subtracted as energy, at each hydrophone. A level under "
                "3 dB above it is marked, as is every mean that holds it.",
            ),
            Fact("Propagation loss (503)", LOSSES[survey.propagation.way]),
            Fact("Averages (504)", "By energy over the hydrophones; then arithmetic over the windows, and the runs."),
            Fact("L_RN (ISO 17208-1)", "As L_URN, with 20 lg(d / 1 m) in place of the propagation loss."),
            SOFTWARE,
        ]
    )


def uncertainty_method(survey: UrnSurvey) -> Facts:
    stated_db, way = survey.propagation.uncertainty_db, survey.propagation.way
    loss = f"{ASSUMED_LOSS_ERRORS_DB[way]:g} dB (k = 2) is assumed, or a fitted model's misfit if that is larger."
    has_radiated_limit = any(survey.curve(mode).quantity == "L_RN" for mode in survey.planned_modes)
    radiated = (
        "Propagation and source depth are left out, and absorption always counts. The effect of the hydrophones' "
        "angles is evenly spread within what it would be at 15°, 30° and 45°."
    )
    facts = [
        Fact("Sensitivity", f"Evenly spread within the stated bound, or else ±{LARGEST_SENSITIVITY_ERROR_DB} dB."),
        Fact("Distance", f"Evenly spread within the stated bound, or else ±{LARGEST_DISTANCE_ERROR_M} m."),
        Fact("Propagation", loss if stated_db is None else f"{stated_db:g} dB (k = 2), as stated."),
        Fact("Hydrophones, runs", "The standard deviation of their mean, from the scatter between them."),
        Fact("Background", "Evenly spread between the results with the quieter and with the louder of the two."),
        Fact("Absorption", "With the simple law: evenly spread within what the water absorbs over these ranges."),
        Fact("Source depth", "Evenly spread within the results for every depth at which the hydrophones agree."),
        Fact("Where L_RN is judged", radiated if has_radiated_limit else None),
        Fact("Total", "Twice the root of the sum of squares, in each band. It is not applied to the verdict."),
    ]
    return Facts(facts, "How the uncertainty is evaluated")
