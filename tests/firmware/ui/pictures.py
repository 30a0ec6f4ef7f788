"""The pictures of docs/guides/handheld.md, from a simulated survey: python tests/firmware/ui/pictures.py [FOLDER]"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

sys.path.insert(0, str(Path(__file__).parents[2]))

from firmware.ui.surveyor import Surveyor
from quaylog_sim.harbour import Calibrator
from quaylog_sim.runner import SimulatedLogger
from quaylog_sim.serve.quay import Quay

COLUMNS, SCALE, BORDER_PX, CAPTION_PX = 3, 2, 10, 30


class Album(Surveyor):
    def __init__(self, simulation, quay):
        super().__init__(simulation)
        self.quay, self.shots = quay, []

    def shoot(self, caption):
        self.shots.append((caption, self.panel.display.rows()))

    def save(self, path):
        width_px, height_px = 128 * SCALE + 3 * BORDER_PX, 64 * SCALE + 2 * BORDER_PX + CAPTION_PX
        size_px = (COLUMNS * width_px, -(-len(self.shots) // COLUMNS) * height_px)
        figure = Figure(figsize=[each / 100 for each in size_px], dpi=100)
        for place, (caption, rows) in enumerate(self.shots):
            left, foot = (
                place % COLUMNS * width_px + 5,
                size_px[1] - (place // COLUMNS + 1) * height_px + CAPTION_PX - 5,
            )
            pixels = np.pad(np.kron(rows, np.ones((SCALE, SCALE))), BORDER_PX)
            figure.figimage(pixels, left, foot, cmap="gray", vmin=0, vmax=1)
            figure.text(left / size_px[0], (foot - 16) / size_px[1], caption, fontsize=9)
        figure.savefig(path, metadata={"Software": None})
        self.shots = []


def meter(hand):
    hand.quay.send_tug(25)
    hand.wait(1)
    hand.press("Menu")
    hand.shoot("The menu")
    hand.choose("Start logging")
    hand.wait(30)
    hand.shoot("Level, as a tug passes")
    hand.press("View")
    hand.shoot("Spectrum")
    hand.press("View", "Menu")
    hand.choose("Measure periods")
    hand.shoot("Kinds of period")
    hand.choose("Run")
    hand.press("Start")
    hand.wait(35)
    hand.shoot("A run")
    hand.press("End", "Keep", "Back", "Back", "Menu")
    hand.choose("Stop logging")
    hand.panel.set_button(1, True)
    hand.wait(1.3)
    hand.shoot("Stopping takes a held button")
    hand.wait(1.5)
    hand.push(1)
    hand.shots[:3] = [hand.shots[1], hand.shots[2], hand.shots[0]]


def sail(hand, distance_m):
    hand.press("Start")
    hand.wait(hand.quay.send_tug(distance_m))
    hand.press("End")


def guided(hand):
    hand.press("Menu")
    hand.choose("ISO 2922", "Acceptance")
    hand.shoot("1. The calibrator")
    hand.press("Check")
    hand.wait(3)
    hand.shoot("It must be steady for 4 s")
    hand.wait_for("Checked", 10)
    hand.shoot("The reading")
    hand.press("Adjust")
    hand.shoot("2. The background")
    hand.press("Start")
    hand.wait(100)
    hand.shoot("It counts down 5 min")
    hand.wait_for("Background done", 250)
    hand.shoot("Its result")
    hand.press("Keep")
    hand.shoot("3. The passes")
    sail(hand, 250)
    hand.shoot("A pass that was too faint")
    hand.press("Redo")
    sail(hand, 26)
    hand.shoot("A good pass")
    hand.press("Keep", "Enter", "More")
    hand.shoot("Its distance")
    hand.press("OK")
    hand.shoot("Its side")
    hand.press("Port")
    sail(hand, 24)
    hand.keep(24)
    hand.press("Finish")
    hand.shoot("Again, with the doors open")
    hand.press("Next")
    for distance_m in (25, 27):
        sail(hand, distance_m)
        hand.keep(distance_m)
    hand.press("Finish")
    hand.shoot("4. The calibrator again")
    hand.press("Check")
    hand.wait_for("Test complete", 10)
    hand.press("Result")
    hand.shoot("The result")
    hand.press("OK", "Menu")
    hand.quay.drift(0.7)
    hand.choose("Calibrator")
    hand.press("Check")
    hand.wait_for("DRIFTED", 10)
    hand.shoot("A later check that has drifted")


def main(folder):
    quay = Quay(Calibrator(94.2), still=True)
    with tempfile.TemporaryDirectory() as scratch, SimulatedLogger(quay, Path(scratch)) as simulation:
        quay.logger = simulation.logger
        simulation.run(1)
        hand = Album(simulation, quay)
        for story in (meter, guided):
            story(hand)
            hand.save(folder / f"handheld-{story.__name__}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[3] / "docs" / "images")
