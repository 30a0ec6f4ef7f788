import random
from functools import reduce
from operator import xor

import pyais

from quaylog.traffic.ais.nmea_times import is_sound
from quaylog.traffic.ais.position_reports import decoded_reports

CHARACTERS = [chr(code) for code in (*range(48, 88), *range(96, 120))]


def sentence(body):
    return f"!{body}*{reduce(xor, body.encode(), 0):02X}"


def test_any_report_is_decoded_as_pyais_does():
    rng = random.Random(1)
    payloads = [kind + "".join(rng.choices(CHARACTERS, k=51 if kind == "C" else 27)) for kind in "123BC" * 100]
    reports = decoded_reports([(payload, 5.0, None) for payload in payloads])
    for payload, report in zip(payloads, reports.tolist(), strict=True):
        said = pyais.decode(sentence(f"AIVDM,1,1,,A,{payload},0"))
        motion, precise = (said.speed, said.course, said.heading), said.accuracy and said.second <= 60
        assert report == (5.0, said.mmsi, said.lat, said.lon, *motion, precise, said.msg_type > 3)


def test_a_checksum_covers_every_character_of_any_length():
    rng = random.Random(1)
    for length in range(1, 400):
        text = sentence("".join(rng.choices(CHARACTERS, k=length)))
        assert is_sound(text)
        at = rng.randint(1, length)
        assert not is_sound(text[:at] + "~" + text[at + 1 :])
