"""Where we depart from the printed formulas or fill a gap in them. A report lists those that its result rests on."""

from quaylog.survey.assessment import Interpretation

# These are said beside every result that rests on them, in the terminal too.
NOTES = {
    "mass law": "A partition follows the mass law, which can overstate a plate's loss at 2 kHz by over 10 dB.",
    "intersection": "Some intersections have the default loss of equal plates, which is from theory, not measured.",
    "bare plating": "Bare plating has the default radiation efficiency of a panel, which is from theory, not measured.",
}

INTERPRETATIONS = {
    "propeller": Interpretation(
        "2/3.5.1, propeller",
        "The shaft speed is in r/min, since the formula divides it by 60. The formulas give one level for all "
        "octaves, so the model's transfer function carries the shape of the spectrum. At or below the inception "
        "speed they are undefined, and the propeller adds nothing.",
    ),
    "open deck": Interpretation(
        "2/3.3, open decks",
        "No formula is printed for intakes and exhausts. Each is a point source with the direct field of A1/1.1. "
        "Nothing is taken off for end reflection or for absorption by the air. Directivity and screening count only "
        "as the model gives them, and wind noise is not included.",
    ),
    "diesel": Interpretation(
        "2/3.3.1, estimated sources",
        "No formula is printed. A diesel engine of P kW is estimated by Bies and Hansen, Engineering Noise Control, "
        "11.12, with their octave spectra. Its casing gives 93 + 10 lg P dB, less 5 dB below 600 r/min, 2 dB from "
        "there to 1500 r/min, and 1 dB for a V engine. Its exhaust gives 120 + 10 lg P dB, less 6 dB with a "
        "turbocharger, whose intake gives 95 + 5 lg P dB. Nothing is taken off for the length of a pipe.",
    ),
    "acceleration": Interpretation(
        "2/3.3.2, acceleration",
        "Acceleration levels are re 10⁻⁵ m/s², the only reference that fits the constant of 44 dB. The US value "
        "printed beside it, and the pressure printed in 2/3.5.1, are taken as misprints.",
    ),
    "source room": Interpretation(
        "2/5.1, source room",
        "A partition or opening is driven by the reverberant level of the room behind it, from all of that room's "
        "paths. The direct field of a machine beside it is not added.",
    ),
    "layers": Interpretation(
        "2/5.1, layers", "The losses of a partition's layers are added. No rule for layers is printed."
    ),
    "openings": Interpretation(
        "2/5.1, openings",
        "The power through the openings is added to that through the rest. The loss never exceeds the printed limit "
        "of 10 lg(area/open area), and is 3 dB under it where the closed panel's loss equals that limit.",
    ),
    "damping layer": Interpretation(
        "2/5.3.2, damping layers",
        "The loss factors of Table 3, 0.3 and 1.4, are used as printed, as those of the treated plate. They are very "
        "high for ship's plating, and may overstate the treatment: prefer the maker's figures.",
    ),
    "radiation": Interpretation(
        "2/7.1, radiation",
        "No formula is printed. The power is ρc·S·σ·v², so LW = Lv + 10 lg S + 10 lg σ − 13.8 dB, with Lv re 10⁻⁸ m/s.",
    ),
    "bare plating": Interpretation(
        "2/7.1, bare plating",
        "Table 4 has no row for bare metal. The default is Leppington's radiation efficiency of a dry panel between "
        "frames, as in the energy analysis. A panel is 0.6 by 2.4 m unless the model gives its size.",
    ),
    "mass law": Interpretation(
        "A1/1.3, mass law",
        "Used as printed, at the model's angle. It has no coincidence dip: for 6 mm of steel at 2 kHz it gives 20 dB "
        "more than Table 1 head on, and 14 dB more at 60°.",
    ),
    "large opening": Interpretation(
        "A1/1.5, large openings", "Used as printed, which is 6 dB above diffuse-field theory."
    ),
    "spreading": Interpretation(
        "A1/3.1, spreading",
        "For a junction within a frame spacing of the source the formula gives a gain. It is taken as 0 dB.",
    ),
    "damping": Interpretation(
        "A1/3.3, damping",
        "The constant is 0.066, with lengths in metres. The US constant, 0.126, is for thickness in inches, not feet.",
    ),
    "intersection": Interpretation(
        "A1/3.5, intersections",
        "No losses are printed. The defaults are those of bending waves between equal plates, as in the energy "
        "analysis: 4.8 dB at a corner, 8.3 dB at a tee and 10.8 dB at a cross, in every octave. In-plane waves are "
        "left out, so a path with many intersections may read too low.",
    ),
    "plenum": Interpretation(
        "A1/5.1, plenum",
        "The constant is −6 dB in any units, not the −16 dB printed for SI, since R/A has no unit. The attenuation "
        "is never below 0 dB.",
    ),
    "straight duct": Interpretation(
        "A1/5.5, straight ducts",
        "Table 2 is for ducts of 0.46 to 0.61 m. Its rows are applied whatever the duct's size.",
    ),
    "turn": Interpretation(
        "A1/5.9, turns",
        "Table 4 is for round ducts of 250 mm (9.8 in, not 98). Its rows are applied whatever the duct's size.",
    ),
}
