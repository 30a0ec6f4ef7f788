"""The document's tables, by the names that a model uses. Each row runs from 31.5 Hz to 8 kHz."""

Rows = dict[str, tuple[float, ...]]

# Section 2, Table 1.
TRANSMISSION_LOSS_DB: Rows = {
    "steel-6mm": (16, 22, 26, 31, 36, 40, 37, 42, 51),
    "aluminum-6mm": (7, 13, 19, 25, 28, 34, 30, 32, 42),
    "thermal-insulation-25mm": (0, 0, 0, 0, 2, 9, 18, 27, 35),
    "fiberglass-25mm": (0, 0, 0, 0, 0, 2, 4, 7, 11),
}

# Section 2, Tables 2 and 3.
LOSS_FACTOR: Rows = {
    "steel-dry": (0.008, 0.007, 0.006, 0.005, 0.005, 0.004, 0.004, 0.003, 0.003),
    "steel-wetted": (0.040, 0.035, 0.030, 0.025, 0.016, 0.013, 0.009, 0.007, 0.006),
    "aluminum-dry": (0.013, 0.012, 0.011, 0.010, 0.009, 0.008, 0.007, 0.007, 0.006),
    "aluminum-wetted": (0.060, 0.055, 0.050, 0.035, 0.027, 0.021, 0.014, 0.012, 0.009),
    "free-layer": (0.3,) * 9,
    "constrained-layer": (1.4,) * 9,
}

# Section 2, Table 4: 10 lg σ.
RADIATION_EFFICIENCY_DB: Rows = {
    "poured-floor": (-11, -10, -10, -8, 0, 3, 0, 0, 0),
    "joiner-bulkhead": (-15, -15, -15, -12, -10, -8, -2, 0, 0),
}

# Section 2, Table 5.
ABSORPTION: Rows = {
    "metal-plate": (0.01, 0.01, 0.02, 0.03, 0.03, 0.03, 0.02, 0.02, 0.02),
    "glass": (0.30, 0.20, 0.16, 0.04, 0.03, 0.02, 0.02, 0.02, 0.02),
    "carpet": (0.02, 0.04, 0.08, 0.10, 0.15, 0.20, 0.25, 0.20, 0.15),
}

# Appendix 1, Table 1.
SILENCER_DB: Rows = {
    "low-drop-0.9m": (1, 4, 7, 9, 12, 15, 16, 14, 9),
    "low-drop-1.5m": (2, 8, 12, 14, 16, 19, 20, 18, 14),
    "low-drop-2.1m": (3, 10, 15, 19, 20, 22, 24, 22, 18),
    "high-drop-0.9m": (3, 8, 10, 15, 23, 30, 35, 28, 23),
    "high-drop-1.5m": (4, 11, 14, 23, 32, 38, 42, 36, 30),
    "high-drop-2.1m": (5, 13, 18, 30, 40, 44, 48, 42, 36),
}
# The table gives each length in feet as well.
SILENCER_DB |= {
    f"{drop}-drop-{feet}ft": SILENCER_DB[f"{drop}-drop-{metres}m"]
    for drop in ("low", "high")
    for feet, metres in ((3, 0.9), (5, 1.5), (7, 2.1))
}

# Appendix 1, Table 2, for ducts of 0.46 to 0.61 m. Table 3 is the same per foot.
DUCT_DB_PER_M: Rows = {
    "unlined-duct": (0.33, 0.30, 0.20, 0.10, 0.07, 0.07, 0.07, 0.07, 0.07),
    "lined-duct": (0.69, 0.79, 0.95, 3.44, 6.56, 9.18, 8.86, 7.54, 4.89),
}

# Appendix 1, Table 4, for round ducts of 250 mm.
TURN_DB: Rows = {
    "unlined-turn": (0, 0, 0, 1, 2, 3, 3, 3, 3),
    "lined-turn": (0, 1, 2, 5, 9, 12, 13, 11, 8),
}

_IN_WORDS = {
    "steel-6mm": "Steel, 6 mm",
    "aluminum-6mm": "Aluminium, 6 mm",
    "thermal-insulation-25mm": "Thermal insulation, 25 mm",
    "fiberglass-25mm": "Glass fibre, 25 mm",
    "steel-dry": "Dry steel",
    "steel-wetted": "Wetted steel",
    "aluminum-dry": "Dry aluminium",
    "aluminum-wetted": "Wetted aluminium",
    "free-layer": "Free damping layer",
    "constrained-layer": "Constrained damping layer",
}


def material_text(name: str) -> str:
    """A row of these tables in words. The name of a model's own material stays as it is."""
    row = name.casefold()
    if row in SILENCER_DB:
        drop, _, length = row.split("-")
        return f"{drop.capitalize()} pressure drop, {length.replace('m', ' m').replace('ft', ' ft')}"
    if row in RADIATION_EFFICIENCY_DB | ABSORPTION | DUCT_DB_PER_M | TURN_DB:
        return row.replace("-", " ").capitalize()
    return _IN_WORDS.get(row, name)
