import errno
import gzip
import io
import json
import random
import shutil
import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.log.reading import SAMPLES, read, right_records
from firmware.log.trials import MICROPYTHON, run_script
from quaylog import recovery
from quaylog.errors import InputError
from quaylog.history import Flag
from quaylog.recovery import recover

LOGS = [path.read_bytes() for path in SAMPLES.values()]
BLOCKS = [log[at : at + 512] for log in LOGS for at in range(0, len(log), 512)]


def recovered(folder, data):
    (folder / "card.img").write_bytes(data)
    return recover(folder / "card.img", folder / "out")


def contents(found):
    return sorted(log.path.read_bytes() for log in found.logs)


def changed(block, at, data):
    body = block[:at] + data + block[at + len(data) : 508]
    return body + struct.pack("<I", zlib.crc32(body))


@pytest.mark.skipif(MICROPYTHON is None, reason="MicroPython's Unix port is not installed")
@pytest.mark.parametrize("tear", ["fat", "directory"])
def test_every_record_comes_back_from_a_card_with_a_torn_sector(quaylog, tmp_path, tear):
    card = run_script("host/torn_card.py", tear, tmp_path)
    assert card["readable"] < card["written"] / 2
    image = (tmp_path / "card.img").read_bytes()
    found = json.loads(quaylog("recover", tmp_path / "card.img", tmp_path / "out", "--json").stdout)
    assert sum(log["found_blocks"] for log in found["logs"]) == card["written"]
    paths = sorted((tmp_path / "out").iterdir())
    assert [path.name for path in paths] == card["names"]
    history = read(*paths)
    assert right_records(history) == list(range(300))
    assert [fault.flag for fault in history.faults] == [Flag.UNCLOSED]
    assert (tmp_path / "card.img").read_bytes() == image


@given(seed=st.integers(0, 1000), piece_bytes=st.sampled_from([100, 512, 3000]))
def test_blocks_of_both_formats_in_any_order_and_at_any_offset_make_the_same_logs(tmp_path_factory, seed, piece_bytes):
    chance = random.Random(seed)
    parts = [*BLOCKS, *chance.sample(BLOCKS, 5), b"QLOG", BLOCKS[3][:300], chance.randbytes(chance.randrange(900))]
    chance.shuffle(parts)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recovery, "_PIECE_BYTES", piece_bytes)
        assert contents(recovered(tmp_path_factory.mktemp("image"), b"".join(parts))) == sorted(LOGS)


def test_a_folder_of_fragments_is_searched_to_any_depth(quaylog, tmp_path):
    for number, at in enumerate(reversed(range(0, len(BLOCKS), 4))):
        path = tmp_path / "card" / ("FOUND.000", ".lost+found/a")[number % 2] / f"FILE{number:04}.CHK"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"".join(BLOCKS[at : at + 4]))
    (tmp_path / "card" / "empty").touch()
    assert "Recovered 2 logs" in quaylog("recover", tmp_path / "card", tmp_path / "out").stdout
    assert sorted(path.read_bytes() for path in (tmp_path / "out").iterdir()) == sorted(LOGS)


def test_a_packed_image_is_read(tmp_path):
    assert contents(recovered(tmp_path, gzip.compress(b"".join(BLOCKS)))) == sorted(LOGS)


def test_lost_blocks_leave_holes_that_the_reader_names(tmp_path):
    (log,) = recovered(tmp_path, LOGS[1][1024:2048] + LOGS[1][2560:]).logs
    history = read(log.path)
    assert log.missing_blocks == 3
    assert Flag.DAMAGED in history.flags
    assert 22 < len(right_records(history)) < 27


def test_nothing_is_overwritten_and_a_second_run_adds_nothing(tmp_path):
    (short,) = recovered(tmp_path, LOGS[1][:2048]).logs
    (whole,) = recovered(tmp_path, LOGS[1]).logs
    (again,) = recovered(tmp_path, LOGS[1]).logs
    assert (short.path.read_bytes(), whole.path.read_bytes()) == (LOGS[1][:2048], LOGS[1])
    assert (again.path, again.is_new, whole.is_new) == (whole.path, False, True)
    assert sorted((tmp_path / "out").iterdir()) == sorted([short.path, whole.path])
    assert len(right_records(read(short.path, whole.path))) == 27


def test_an_unreadable_sector_costs_only_itself(tmp_path, monkeypatch):
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell() <= 2048 < self.tell() + size:
                raise OSError(errno.EIO, "Input/output error")
            return super().read(size)

    monkeypatch.setattr(recovery, "open_input", lambda path: Failing(path.read_bytes()))
    found = recovered(tmp_path, LOGS[1])
    assert contents(found) == [LOGS[1][:2048] + bytes(512) + LOGS[1][2560:]]
    assert "1 of its sectors could not be read" in found.warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no part of a Quaylog log"),
        (bytes(5000), "no part of a Quaylog log"),
        (changed(BLOCKS[0], 12, b"\xff\xff\xff\x7f"), "no part of a Quaylog log"),
        (changed(BLOCKS[0], 4, b"\x09"), "format 9 .* Upgrade"),
    ],
    ids=["empty", "blank", "a block past the end of any log", "a later format"],
)
def test_an_image_with_no_log_is_refused_by_its_cause(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        recovered(tmp_path, data)
    assert not list((tmp_path / "out").iterdir())


def test_arguments_in_the_wrong_order_change_nothing(tmp_path):
    image = shutil.copy(SAMPLES[2], tmp_path / "card.img")
    with pytest.raises(InputError, match="image first"):
        recover(tmp_path, image)
    with pytest.raises(InputError, match="no such file"):
        recover(tmp_path / "out", image)
    assert image.read_bytes() == LOGS[1]
