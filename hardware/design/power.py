"""The power budget. No current was measured: replace a figure here when you have measured it."""

from dataclasses import dataclass

from design import iepe, iepe_formulas, models
from design.pages import table

CELL_V = 3.7
PACK_AH = 6.6
TRIPOD_PACK_AH = 42
# What is left of the rated capacity after the stop at low voltage, cold and age.
USABLE = 0.7
_DIODE_V = 0.3
_LOGIC_V = 3.3
_BOOST_V = 26.0
# From VSYS to each rail. The boost is poor at so light a load.
_EFFICIENCIES = {_LOGIC_V: 0.85, 5.0: 0.85, _BOOST_V: 0.65}


@dataclass(frozen=True)
class Load:
    name: str
    rail_v: float
    mean_ma: float
    source: str

    @property
    def cell_ma(self) -> float:
        return self.rail_v * self.mean_ma / _EFFICIENCIES[self.rail_v] / (CELL_V - _DIODE_V)


def _resistors_ma(*references: str) -> float:
    return 1e3 * models.RAIL_V / sum(iepe.CIRCUIT[reference].value for reference in references)


_CORE = (
    Load(
        "Pico 2 W at 150 MHz, radio off",
        _LOGIC_V,
        28,
        "Assumed, for the [modelled load](../docs/internals/chip-rig.md)",
    ),
    Load("Card, levels only", _LOGIC_V, 5, "Assumed: 60 mA for 5 % of the time, and 2 mA idle"),
    Load("Clock, and the display's board when dark", _LOGIC_V, 0.5, "Assumed"),
)
_MEMS = Load("MEMS microphone", _LOGIC_V, 2.5, "ADAU7002 data sheet, 1.33 mA; the rest assumed")
_DISPLAY = Load("Display, lit", _LOGIC_V, 12, "Assumed")
_RADIO = Load("BLE, advertising", _LOGIC_V, 8, "Assumed")
_AUDIO = Load("Card, more for continuous audio", _LOGIC_V, 12, "Assumed: 60 mA for a further 20 %")
_AIS = Load("AIS receiver", 5.0, 40, "The limit quoted for the dAISy HAT, at second hand")
_IEPE = (
    Load("IEPE current", _BOOST_V, 1e3 * iepe_formulas.current_a(), "The schematic"),
    Load("IEPE dividers", _BOOST_V, _resistors_ma("R17", "R18") + _resistors_ma("R10", "R11"), "The schematic"),
    Load("OPA1652", _BOOST_V, 4, "Assumed: 2 mA a channel"),
    Load("PCM1820", _LOGIC_V, 2 * 21.3 / _LOGIC_V, "Data sheet: 21.3 mW a channel"),
)

USES = {
    "MEMS, on a tripod": (*_CORE, _MEMS),
    "MEMS, in the hand with BLE": (*_CORE, _MEMS, _DISPLAY, _RADIO),
    "MEMS, on a tripod with AIS": (*_CORE, _MEMS, _AIS),
    "MEMS, on a tripod with BLE, audio and AIS": (*_CORE, _MEMS, _RADIO, _AUDIO, _AIS),
    "IEPE, on a tripod": (*_CORE, *_IEPE),
    "IEPE, in the hand with BLE": (*_CORE, *_IEPE, _DISPLAY, _RADIO),
}


def capacity_ah(cell_ma: float, days: float) -> float:
    return cell_ma / 1000 * 24 * days / USABLE


def loads_table() -> str:
    loads = dict.fromkeys(load for use in USES.values() for load in use)
    rows = [
        (load.name, f"{load.rail_v:g}", f"{load.mean_ma:.1f}", f"{load.cell_ma:.1f}", load.source) for load in loads
    ]
    supplies = ", ".join(f"{efficiency:.0%} to {rail_v:g} V" for rail_v, efficiency in _EFFICIENCIES.items())
    return (
        table(("Load", "Rail, V", "Mean, mA", "From the cell, mA", "Source"), rows)
        + f"\nAssumed: a cell at {CELL_V} V, of which {USABLE:.0%} of the rated capacity can be used; {_DIODE_V} V lost"
        + f" in D1;\nand efficiencies of {supplies}.\n"
    )


def batteries_table() -> str:
    rows = []
    for name, loads in USES.items():
        cell_ma = sum(load.cell_ma for load in loads)
        day_ah, month_ah = capacity_ah(cell_ma, 1), capacity_ah(cell_ma, 30)
        month = f"{month_ah:.0f} Ah, or {month_ah * CELL_V:.0f} Wh"
        rows.append((name, f"{cell_ma:.0f}", f"{day_ah:.1f} Ah", month, f"{PACK_AH / day_ah:.1f}"))
    return table(("Use", "From the cell, mA", "For a day", "For 30 days", f"Days on {PACK_AH} Ah"), rows)
