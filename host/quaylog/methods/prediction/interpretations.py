"""The formulas that were applied where the guidance leaves a choice. A report lists those that its result rests on."""

from quaylog.survey.assessment import Interpretation

# These are said beside every result that rests on them, in the terminal too.
NOTES = {
    "mass law": "A partition follows the mass law, which can overstate a plate's loss at 2 kHz by over 10 dB.",
    "intersection": "Some intersections use the theoretical loss between equal plates, not a measured loss.",
    "bare plating": "Bare plating uses the theoretical radiation efficiency of a panel, not a measured one.",
}

INTERPRETATIONS = {
    "propeller": Interpretation(
        "2/3.5.1, propeller",
        "The shaft speed is taken in r/min. The formulas give one level for all octaves, so the shape of the spectrum "
        "comes from the model's transfer function. At or below the inception speed, the propeller adds no noise.",
    ),
    "open deck": Interpretation(
        "2/3.3, open decks",
        "Each intake and exhaust is a point source with the direct field of A1/1.1. Nothing is subtracted for end "
        "reflection or for absorption by the air. Directivity and screening are included only where the model gives "
        "them, and wind noise is not included.",
    ),
    "diesel": Interpretation(
        "2/3.3.1, estimated sources",
        "The sound power of a diesel engine of P kW is estimated from Bies and Hansen, Engineering Noise Control, "
        "11.12, with their octave spectra. Its casing gives 93 + 10 lg P dB, less 5 dB below 600 r/min, 2 dB from "
        "there to 1500 r/min, and 1 dB for a V engine. Its exhaust gives 120 + 10 lg P dB, less 6 dB with a "
        "turbocharger, whose intake gives 95 + 5 lg P dB. Nothing is subtracted for the length of a pipe.",
    ),
    "acceleration": Interpretation(
        "2/3.3.2, acceleration",
        "Acceleration levels are re 10⁻⁵ m/s², which agrees with the constant of 44 dB in the conversion to velocity.",
    ),
    "source room": Interpretation(
        "2/5.1, source room",
        "A partition or opening is driven by the reverberant level of the room behind it, from all of that room's "
        "paths. The direct field of a machine beside it is not added.",
    ),
    "layers": Interpretation("2/5.1, layers", "The transmission losses of the layers of a partition are added."),
    "openings": Interpretation(
        "2/5.1, openings",
        "The sound power through the openings in a partition is added to that through the rest of it. The combined "
        "loss therefore never exceeds 10 lg(area/open area).",
    ),
    "damping layer": Interpretation(
        "2/5.3.2, damping layers",
        "The loss factors of Table 3, 0.3 and 1.4, are applied to the treated plate as a whole. They are very high "
        "for a ship's plating, and may overstate the effect of the treatment.",
    ),
    "radiation": Interpretation(
        "2/7.1, radiation",
        "A surface of area S and radiation efficiency σ radiates LW = Lv + 10 lg S + 10 lg σ − 13.8 dB, with Lv re "
        "10⁻⁸ m/s.",
    ),
    "bare plating": Interpretation(
        "2/7.1, bare plating",
        "Bare metal has Leppington's radiation efficiency for a dry panel between frames. A panel measures 0.6 by "
        "2.4 m unless the model gives its size.",
    ),
    "mass law": Interpretation(
        "A1/1.3, mass law",
        "The mass law is applied at the angle of incidence that the model gives. It has no coincidence dip. For 6 mm "
        "of steel at 2 kHz, its loss exceeds that of Table 1 by 20 dB at normal incidence, and by 14 dB at 60°.",
    ),
    "large opening": Interpretation(
        "A1/1.5, large openings", "The formula of the guidance is used. It gives 6 dB more than diffuse-field theory."
    ),
    "spreading": Interpretation(
        "A1/3.1, spreading",
        "The spreading loss is taken as 0 dB for a junction within one frame spacing of the source, where the formula "
        "would give a gain.",
    ),
    "damping": Interpretation(
        "A1/3.3, damping",
        "The damping loss along a plate is calculated with the constant 0.066, and with all lengths in metres.",
    ),
    "intersection": Interpretation(
        "A1/3.5, intersections",
        "Unless the model gives a loss, that of bending waves between equal plates is used: 4.8 dB at a corner, "
        "8.3 dB at a tee and 10.8 dB at a cross, in every octave. In-plane waves are left out, so the level from a "
        "path with many intersections may be too low.",
    ),
    "plenum": Interpretation(
        "A1/5.1, plenum",
        "The attenuation of a plenum is calculated with the constant −6 dB, and is never less than 0 dB.",
    ),
    "straight duct": Interpretation(
        "A1/5.5, straight ducts",
        "The values of Table 2, which are for ducts of 0.46 to 0.61 m, are applied to ducts of any size.",
    ),
    "turn": Interpretation(
        "A1/5.9, turns",
        "The values of Table 4, which are for round ducts of 250 mm, are applied to turns of any size.",
    ),
}
