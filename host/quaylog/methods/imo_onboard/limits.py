"""The limits of the IMO Code on Noise Levels on Board Ships, as the ABS guidance gives them in section 3, Table 2."""

import re
from dataclasses import dataclass

SMALLEST_GT = 1_600
LARGE_GT = 10_000


@dataclass(frozen=True)
class Row:
    """The limits in dB(A) from 1,600 up to 10,000 GT, and from 10,000 GT."""

    smaller_ship_db: int
    larger_ship_db: int


TABLE_2 = {
    "machinery-space": Row(110, 110),
    "machinery-control-room": Row(75, 75),
    "workshop": Row(85, 85),
    "other-work-space": Row(85, 85),
    "bridge": Row(65, 65),
    "look-out-post": Row(70, 70),
    "radio-room": Row(60, 60),
    "radar-room": Row(65, 65),
    "cabin": Row(60, 55),
    "messroom": Row(65, 60),
    "recreation-room": Row(65, 60),
    "open-recreation-area": Row(75, 75),
    "office": Row(65, 60),
    "galley": Row(75, 75),
    "pantry": Row(75, 75),
    "unoccupied-space": Row(90, 90),
}
# The other spaces that a row names.
ROW_OF = {kind: kind for kind in TABLE_2} | {
    "chartroom": "bridge",
    "bridge-wing": "look-out-post",
    "hospital": "cabin",
    "servery": "pantry",
}
KINDS = tuple(ROW_OF)
OUTDOOR_ROWS = ("look-out-post", "open-recreation-area")
_BY_LETTERS = {kind.replace("-", ""): kind for kind in KINDS}


def kind_named(name: str) -> str:
    """The table's spelling, so that "Mess room" is not taken for a kind of the user's own, which has no IMO limit."""
    hyphenated = re.sub(r"[\s_]+", "-", name.strip().lower())
    return _BY_LETTERS.get(hyphenated.replace("-", ""), hyphenated)


def kind_text(kind: str) -> str:
    """For people: "Machinery space"."""
    return kind.replace("-", " ").replace("look out", "look-out").capitalize()


def limit_db(kind: str, gross_tonnage: float) -> int:
    """`kind` is one of `KINDS`. A ship under 1,600 GT gets the smaller ships' column, and `tonnage_note`."""
    row = TABLE_2[ROW_OF[kind]]
    return row.larger_ship_db if gross_tonnage >= LARGE_GT else row.smaller_ship_db


def tonnage_note(gross_tonnage: float) -> str | None:
    """Section 3, 5.3."""
    if gross_tonnage >= SMALLEST_GT:
        return None
    return (
        f"The ship's gross tonnage is {gross_tonnage:,g}. To ships under 1,600 GT, the IMO Code applies only as far as "
        "the Administration finds reasonable and practical. The limits for 1,600 up to 10,000 GT are used."
    )
