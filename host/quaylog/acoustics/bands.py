"""Base-ten third-octave (decidecade) and octave bands of IEC 61260-1."""

import math
from dataclasses import dataclass
from functools import cached_property

from quaylog_firmware import record

_PREFERRED = (100, 125, 160, 200, 250, 315, 400, 500, 630, 800)


@dataclass(frozen=True, order=True)
class Band:
    """The third octave `number` steps above 1 kHz. It also names the octave centred on it."""

    number: int

    @classmethod
    def nearest(cls, frequency_hz: float) -> "Band":
        return cls(round(10 * math.log10(frequency_hz / 1000)))

    @property
    def exact_hz(self) -> float:
        return 1000 * 10 ** (self.number / 10)

    @cached_property
    def nominal_hz(self) -> float:
        decade, place = divmod(self.number, 10)
        return round(_PREFERRED[place] * 10.0 ** (decade + 1), 4)

    @property
    def lower_hz(self) -> float:
        return self.exact_hz * 10**-0.05

    @property
    def upper_hz(self) -> float:
        return self.exact_hz * 10**0.05

    @cached_property
    def label(self) -> str:
        """The name in columns and JSON keys: "31.5", "1000"."""
        return f"{self.nominal_hz:g}"

    @cached_property
    def thirds(self) -> tuple["Band", "Band", "Band"]:
        """The three third octaves of the octave centred here."""
        return Band(self.number - 1), self, Band(self.number + 1)

    def column(self, quantity: str = "LZeq") -> str:
        return f"{quantity}_{self.label}"


def third_octaves(lowest_hz: float, highest_hz: float) -> tuple[Band, ...]:
    return tuple(Band(n) for n in range(Band.nearest(lowest_hz).number, Band.nearest(highest_hz).number + 1))


def octaves(lowest_hz: float, highest_hz: float) -> tuple[Band, ...]:
    return tuple(band for band in third_octaves(lowest_hz, highest_hz) if band.number % 3 == 0)


LOGGER_BANDS = tuple(Band(record.FIRST_BAND + place) for place in range(record.BAND_COUNT))
