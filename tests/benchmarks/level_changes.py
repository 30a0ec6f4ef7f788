"""How often a top that was cut off, or a lasting drop, is found in a simulated ship's passage."""

from collections import Counter

import numpy as np

from quaylog.survey.level_changes.lost_sound import flat_top
from quaylog.survey.level_changes.steps import find_steps
from quaylog_sim.surveys.sound import TICK_S, ticks, wander_db
from quaylog_sim.surveys.surroundings import gusty_background
from quaylog_sim.surveys.vessel import Passage, random_vessel

SHIPS = 400
found = Counter()
for number in range(SHIPS):
    rng = np.random.default_rng([11, number])
    length_m, speed_m_s, distance_m = rng.uniform(10, 300), rng.uniform(1.5, 7), rng.uniform(20, 30)
    half_s = round((300 + length_m / 2) / speed_m_s)
    times_s = ticks(2 * half_s)
    own = Passage(random_vessel(rng, length_m, 75), half_s, distance_m, speed_m_s).energy(times_s)
    heard = own + gusty_background(rng, times_s, rng.uniform(35, 60), rng.uniform(0.3, 2.5)).energy
    flutter_db = rng.uniform(0.1, 0.4)
    heard *= 10 ** ((wander_db(rng, len(own), flutter_db, 1.0) + rng.normal(0, 1.5 * flutter_db, len(own))) / 10)
    from_s = rng.choice(times_s[own > own.max() / 10])
    dropped = heard * np.where(times_s > from_s, 10 ** (-rng.uniform(3, 5) / 10), 1)
    for step_s in (1, 0.25):
        for name, energy in (("no fault", heard), ("a drop of 3 to 5 dB", dropped)):
            rows = energy.reshape(-1, round(step_s / TICK_S)).mean(axis=1, keepdims=True)
            middles_s = (np.arange(len(rows)) + 0.5) * step_s
            steps = find_steps(middles_s, rows, step_s, distance_m / speed_m_s, rows.max() / 10)
            found[f"A step, in rows of {step_s:g} s with {name}"] += bool(steps)
    levels_db = np.round(10 * np.log10(heard.reshape(-1, round(1 / TICK_S)).mean(axis=1)), 1)
    for cut_db in (0, 1.5, 3, 6):
        cut = flat_top(np.minimum(levels_db, levels_db.max() - cut_db), 1)
        found[f"A flat top, in rows of 1 s with {cut_db:g} dB cut off"] += bool(cut)
for name, count in found.items():
    print(f"{name}: {count} of {SHIPS} ({100 * count / SHIPS:.0f} %)")
