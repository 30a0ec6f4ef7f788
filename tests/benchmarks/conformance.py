"""Print the table of docs/internals/conformance.md: for each check and meter, the reading nearest to a limit."""

import sys
from functools import partial
from pathlib import Path

TESTS = Path(__file__).parents[1]
XL2_FOLDER = TESTS.parents[1] / "shared" / "data" / "xl2"


def main():
    # In place of this script's own folder, where its name would hide the package.
    sys.path[0] = str(TESTS)
    from host.acoustics.conformance import iec61260, iec61672, xl2
    from host.acoustics.conformance.meters import METERS

    checks = {check.__name__: check for check in (*iec61672.CHECKS, *iec61260.CHECKS)}
    if XL2_FOLDER.is_dir():
        checks |= {f"XL2 {check.__name__}": partial(check, folder=XL2_FOLDER) for check in xl2.CHECKS}
    print("| Check | Readings | Machine code: margin | Nearest reading | Host audio: margin | Nearest reading |")
    print("|---|--:|--:|---|--:|---|")
    for name, check in checks.items():
        readings = [list(check(meter)) for meter in METERS]
        nearest = [min(each, key=lambda reading: reading.margin) for each in readings]
        cells = " | ".join(f"{reading.margin:.2f} | {reading}" for reading in nearest)
        print(f"| {name[0].upper()}{name[1:].replace('_', ' ')} | {len(readings[0])} | {cells} |")


if __name__ == "__main__":
    main()
