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
    "simple": "The loss is X lg(d / 1 m), where d is the slant range. X is 20, or 19 in water less than 100 m deep. "
    "The correction of ISO 17208-2 for the sea surface (Lloyd's mirror) is added.",
    "modelled": "The loss is modelled for each hydrophone, by a parabolic equation below 1 kHz and by rays from 1 kHz, "
    "with a flat sea surface and a level seabed. It is averaged over three or more frequencies in each band, and over "
    "the ranges in each sub-window.",
    "measured": "The loss is measured on site. Its difference from spherical spreading is interpolated to the range of "
    "each sub-window.",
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
        Fact("Person in charge of the test", people.in_charge, "report.in_charge"),
        Fact("Owner's representative", people.owner_representative, "report.owner_representative"),
        Fact("Shipyard's representative", people.shipyard_representative, "report.shipyard_representative"),
        Fact("Test personnel", people.measured_by, "report.measured_by"),
        Fact("Surveyor", people.surveyor, "report.surveyor"),
    ]


def limit_facts(survey: UrnSurvey, modes: Sequence[Mode]) -> Facts:
    facts = [
        Fact(f"{mode.capitalize()} mode", f"Limit on {curve.quantity_text} from {curve.name}: {curve.formula_text}")
        for mode, curve in zip(modes, map(survey.curve, modes), strict=True)
    ]
    return Facts(facts, "Limits in dB re 1 µPa at 1 m, where f is the centre frequency of the band in Hz")


def sea_facts(survey: UrnSurvey) -> list[Fact]:
    conditions, site = survey.conditions, survey.site
    return [
        Fact("Water depth", conditions.water_depth_m, "conditions.water_depth_m", "m"),
        Fact("Seabed", site.seabed or survey.propagation.seabed_type, "site.seabed"),
        Fact("Variation of the depth", site.depth_variation_percent, unit="%"),
        Fact("Speed of the current", conditions.current_m_s, "conditions.current_m_s", "m/s"),
        Fact(
            "Direction of the current", conditions.current_direction_deg, "conditions.current_direction_deg", "degrees"
        ),
        Fact("Change in the current over a double run", conditions.current_change_kn, unit="kn"),
        Fact("Tide", conditions.tide, "conditions.tide"),
        Fact("Water temperature", conditions.water_temperature_c, unit="°C"),
        Fact("Salinity", conditions.salinity_psu),
        Fact("Sources of background noise", site.background_sources),
    ]


def _sensitivity(each: Hydrophone) -> Cell:
    return each.sensitivity_db or ("curve" if each.sensitivities else None)


def hydrophone_blocks(survey: UrnSurvey) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [
            f"H{number}",
            ", ".join(filter(None, (each.model, each.serial))) or NOT_STATED,
            each.line,
            each.depth_m,
            _sensitivity(each),
            each.sensitivity_uncertainty_db,
            each.gain_db if each.has_known_chain else None,
            each.full_scale_v,
            str(each.certificate_date or NOT_STATED),
        ]
        for number, each in enumerate(survey.hydrophones, 1)
    ]
    columns = (
        "No.",
        "Model and serial number",
        "Line",
        "Depth (m)",
        "Sensitivity (dB)",
        "Uncertainty (dB)",
        "Gain (dB)",
        "Full scale (V)",
        "Calibrated",
    )
    if rows:
        note = "The sensitivity is in dB re 1 V/µPa. Full scale is the peak voltage that the recorder can take."
        yield Table("Hydrophones", columns, rows, note, {"Full scale (V)": 2})
    for number in survey.line_numbers:
        line = survey.line(number)
        facts = [
            Fact("Deployment of the hydrophones", line.description, "line.description"),
            Fact("Latitude, longitude", line.latitude and f"{line.latitude:.5f}°, {line.longitude:.5f}°"),
            Fact("Hydrophone line anchored", line.anchored, "line.anchored"),
            Fact("Free of any support vessel", line.decoupled),
            Fact("Position broadcast by AIS", line.broadcast),
            Fact("Tilt", line.tilt_deg, unit="degrees"),
        ]
        yield Facts(facts, f"Hydrophone line {number}")


def system_facts(survey: UrnSurvey, rates_hz: Sequence[int] = ()) -> Facts:
    stated = survey.instrument
    facts = [
        Fact("Recorder", stated.model, "instrument.model"),
        Fact("Serial number", stated.serial),
        Fact("Sample rate", ", ".join(f"{rate_hz / 1000:g} kHz" for rate_hz in rates_hz)),
        Fact("Certificate", stated.certificate),
        Fact("Recorder last calibrated", stated.certificate_date, "instrument.certificate_date"),
        Fact("Calibrator", stated.calibrator, "instrument.calibrator"),
        Fact(
            "Calibrator last calibrated", stated.calibrator_certificate_date, "instrument.calibrator_certificate_date"
        ),
        Fact("Distance measurement system", stated.distance_meter, "instrument.distance_meter"),
        Fact("Accuracy of the distance", stated.distance_error_m, "instrument.distance_error_m", "m"),
        Fact("Sound-speed profiler", stated.profiler),
        Fact("Profiler last calibrated", stated.profiler_certificate_date),
    ]
    return Facts(facts, "Recording, calibration and distance")


def operation_facts(survey: UrnSurvey, mode: Mode, speed_kn: float | None) -> Facts:
    setting, key = survey.setting(mode), f"mode.{mode}"
    under_way = [
        Fact("Speed in still water", speed_kn, f"{key}.speed_kn", "kn"),
        Fact("Propeller speed", setting.shaft_rpm, f"{key}.shaft_rpm", "r/min"),
        Fact("Propeller pitch", setting.pitch, f"{key}.pitch"),
    ]
    facts = [
        *(() if mode == "thruster" else under_way),
        Fact("Power as a share of the rating", setting.engine_percent, f"{key}.engine_percent", "%"),
        Fact("Power", setting.engine_kw, unit="kW"),
        Fact("Machinery running", setting.machinery, f"{key}.machinery"),
        Fact("Towing as required", setting.towing_as_required),
        Fact("Only the thrusters running", setting.thrusters_only),
    ]
    return Facts(facts, f"{mode.capitalize()} mode")


def procedure_facts(survey: UrnSurvey) -> Facts:
    """Section 5."""
    on_station = " In thruster mode it is the time on station." * ("thruster" in survey.planned_modes)
    return Facts(
        [
            Fact(
                "Bands (303.4)",
                "Decidecade (third-octave) bands are used from 10 Hz to 50 kHz, or to 100 kHz in research mode.",
            ),
            Fact(
                "Data window (501)",
                f"The data window covers ±30° about the closest point.{on_station} It is divided into ten equal "
                "sub-windows, and the level in each band is found for each of them.",
            ),
            Fact(
                "Background (502)",
                "At each hydrophone, the mean of the background before and after a run is subtracted on an energy "
                "basis. A level less than 3 dB above the background is marked, as is every mean that includes it.",
            ),
            Fact("Propagation loss (503)", LOSSES[survey.propagation.way]),
            Fact(
                "Averaging (504)",
                "The energy mean of the hydrophones is taken first, then the arithmetic mean of the sub-windows, and "
                "then that of the runs.",
            ),
            Fact("L_RN (ISO 17208-1)", "L_RN is found like L_URN, with 20 lg(d / 1 m) as the propagation loss."),
            SOFTWARE,
        ]
    )


def uncertainty_method(survey: UrnSurvey) -> Facts:
    """Only the causes that count in this survey."""
    stated_db, way = survey.propagation.uncertainty_db, survey.propagation.way
    quantities = {survey.curve(mode).quantity for mode in survey.planned_modes}
    loss = f"An expanded uncertainty of {stated_db or 0:g} dB (k = 2) is stated."
    if stated_db is None:
        loss = f"An expanded uncertainty of {ASSUMED_LOSS_ERRORS_DB[way]:g} dB (k = 2) is assumed."
        if way == "modelled" and survey.propagation.measured_file:
            loss += " Twice the r.m.s. error of the fitted model is used if that is larger."

    def within(bound: str, applies: bool = True) -> str | None:
        return f"A rectangular distribution is assumed, {bound}." if applies else None

    of_source, of_radiated = "L_URN" in quantities, "L_RN" in quantities
    facts = [
        Fact("Sensitivity", within(f"within the stated uncertainty, or else ±{LARGEST_SENSITIVITY_ERROR_DB} dB")),
        Fact("Distance", within(f"within the stated accuracy, or else ±{LARGEST_DISTANCE_ERROR_M} m")),
        Fact("Propagation (L_URN)", loss if of_source else None),
        Fact("Hydrophones and runs", "The standard deviation of the mean is calculated from their scatter."),
        Fact("Background", within("between the results with the quieter and with the louder background of each run")),
        Fact("Absorption", within("within the absorption that is ignored", way == "simple" or of_radiated)),
        Fact("Source depth (L_URN)", within("over the results for all depths that fit the data", of_source)),
        Fact("Hydrophone angles (L_RN)", within("within the difference from 15°, 30° and 45°", of_radiated)),
        Fact(
            "Total",
            "The expanded uncertainty (k = 2) in each band is twice the root of the sum of the squares. It is not "
            "taken into account in the verdict.",
        ),
    ]
    return Facts(facts, "How the uncertainty is evaluated")
