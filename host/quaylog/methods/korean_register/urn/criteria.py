"""The limit curves of Table 3.1, and the notation of chapter 1, 103.1."""

from collections.abc import Mapping, Sequence
from typing import Literal

from quaylog.acoustics.bands import Band, third_octaves
from quaylog.acoustics.decibels import Floats, round_half_up
from quaylog.methods.korean_register.urn.limit_curves import Curve, Piece

Mode = Literal["normal", "quiet", "research", "seismic", "thruster"]

LETTERS: dict[Mode, str] = {"normal": "N", "quiet": "Q", "research": "R", "seismic": "S", "thruster": "THR"}
# 403.3
USUAL_SPEEDS_KN: dict[Mode, float] = {"quiet": 11, "research": 11, "seismic": 5}
_PIECES: dict[Mode, tuple[Piece, ...]] = {
    "normal": (Piece(10, 1000, 178, -5), Piece(1000, 50_000, 168, -12)),
    "quiet": (Piece(10, 1000, 168, -3), Piece(1000, 50_000, 162, -12)),
    "research": (Piece(10, 100, 149.5, -4), Piece(100, 1000, 145.5, 8.5), Piece(1000, 100_000, 154, -12)),
    "seismic": (Piece(10, 315, 168, 0),),
    "thruster": (Piece(1000, 50_000, 165, -12),),
}
CURVES = {mode: Curve("Table 3.1", pieces=pieces) for mode, pieces in _PIECES.items()}


def highest_required_hz(mode: Mode) -> int:
    """303.4"""
    return 100_000 if mode == "research" else 50_000


def required_bands(mode: Mode, curve: Curve) -> tuple[Band, ...]:
    """Those of 303.4, and as far as the curve goes."""
    return third_octaves(10, max(highest_required_hz(mode), curve.highest_hz))


def limits_db(mode: Mode, bands: Sequence[Band]) -> Floats:
    """Those of Table 3.1, on L_URN. NaN where there is none."""
    return CURVES[mode].band_limits_db(bands)


def grade(mode: Mode, speed_kn: float | None) -> str:
    """ "N14", or "NXX" while the speed is unknown."""
    if mode == "thruster":
        return LETTERS[mode]
    return LETTERS[mode] + ("XX" if speed_kn is None else str(round_half_up(speed_kn)))


def notation(speeds_kn: Mapping[Mode, float | None]) -> str | None:
    grades = [grade(mode, speeds_kn[mode]) for mode in LETTERS if mode in speeds_kn]
    return f"URN({', '.join(grades)})" if grades else None
