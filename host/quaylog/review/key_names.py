"""A key of a survey in words. Its unit is the end of its name."""

import re

_UNITS = {
    "db_per_wavelength": "dB/λ",
    "kg_m3": "kg/m³",
    "mm_h": "mm/h",
    "km_h": "km/h",
    "m_s": "m/s",
    "percent": "%",
    "rpm": "r/min",
    "hpa": "hPa",
    "psu": "PSU",
    "deg": "°",
    "db": "dB",
    "hz": "Hz",
    "kw": "kW",
    "kn": "kn",
    "cm": "cm",
    "m2": "m²",
    "m3": "m³",
    "c": "°C",
    "v": "V",
    "m": "m",
    "s": "s",
    "h": "h",
    "t": "t",
}
_CAPITALS = re.compile(r"\b(ais|cemt|eni|iec|imo|iso|mmsi)\b")
_PHRASES = {
    "cpa_time": "Time of closest approach",
    "engine_percent": "Engine speed or power",
    "engine_rpm": "Engine speed",
    "engine_kw": "Engine power",
    "exclude": "Exclusion",
    "heard": "Tones and impulses",
    "observed": "Statements on readings",
    "reading": "File options",
    "shaft_rpm": "Shaft speed",
    "timezone": "Time zone",
}


def label_and_unit(key: str, is_number: bool = False) -> tuple[str, str]:
    if re.match(r"L[ACZW]", key):
        return re.sub(r"_(\d+)m$", r" at \1 m", key).replace("_", " "), "dB"
    ending = next((each for each in _UNITS if is_number and key.endswith(f"_{each}")), None)
    words = key.removesuffix(f"_{ending}").replace("_", " ")
    words = _CAPITALS.sub(lambda found: found[0].upper(), words)
    return _PHRASES.get(key) or words[0].upper() + words[1:], _UNITS[ending] if ending else ""
