import json
import struct
import zlib
from itertools import pairwise

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from firmware.log import known
from firmware.log.reading import at, read, right_records
from quaylog.errors import InputError
from quaylog.history import Flag
from quaylog.readers import ReadOptions, read_history
from quaylog.readers.qlog import blocks, level_table
from quaylog.readers.qlog import reader as qlog
from quaylog_firmware.log.folder import LogFolder

RECORDS = 40


@pytest.fixture(scope="module", params=[100, 1000])
def log(request, tmp_path_factory):
    return Original(tmp_path_factory.mktemp("log"), request.param)


class Original:
    def __init__(self, folder, record_ms):
        writer = known.start(LogFolder(str(folder)), record_ms)
        for number in range(RECORDS):
            known.add(writer, [number], record_ms)
            if number % 9 == 4:
                writer.nmea(b"x" * 11 * number)
        writer.close("stopped")
        self.path = folder / writer.name
        self.data = self.path.read_bytes()
        self.blocks = len(self.data) // 512
        self.width = {100: 144, 1000: 202}[record_ms]

    def changed(self, data):
        self.path.write_bytes(data)
        return read(self.path)

    def records_outside(self, lost):
        """From the count of words in each block alone."""
        holders = [block for block in range(self.blocks) for _ in range(self.data[block * 512 + 23])]
        spans = pairwise(range(0, len(holders) + 1, self.width))
        return [number for number, (start, end) in enumerate(spans) if not set(holders[start:end]) & set(lost)]


def with_crc(block):
    return bytes(block[:508]) + struct.pack("<I", zlib.crc32(block[:508]))


@given(fraction=st.floats(0, 1, exclude_max=True))
@example(fraction=0.9999)
def test_a_log_cut_at_any_byte_keeps_its_whole_blocks_and_says_so(log, fraction):
    length = int(fraction * len(log.data))
    history = log.changed(log.data[:length])
    assert right_records(history) == log.records_outside(range(length // 512, log.blocks))
    assert Flag.UNCLOSED in history.flags if length >= 512 else "no undamaged block" in history.notes[0]


@given(choice=st.data(), filler=st.sampled_from(["zeros", "ones", "bit", "neighbour"]))
def test_bad_sectors_cost_only_their_own_records_and_each_loss_is_a_fault(log, choice, filler):
    bad = choice.draw(st.sets(st.integers(0, log.blocks - 1), min_size=1, max_size=6))
    data = bytearray(log.data)
    for block in bad:
        if filler == "bit":
            data[block * 512 + choice.draw(st.integers(0, 511))] ^= 0x10
        else:
            neighbour = log.data[(block - 1) % log.blocks * 512 :][:512]
            data[block * 512 : block * 512 + 512] = {"zeros": bytes(512), "ones": b"\xff" * 512}.get(filler, neighbour)
    history = log.changed(data)
    kept = right_records(history)
    assert kept == log.records_outside(bad)
    assert history.flags & (Flag.DAMAGED | Flag.UNCLOSED)
    for number in set(range(max(kept))) - set(kept):
        period = history.between(at(number * history.step_s), at((number + 1) * history.step_s))
        assert Flag.DAMAGED in period.flags


def test_the_first_sector_is_not_needed(log, tmp_path):
    renamed = tmp_path / "north-pier"
    renamed.write_bytes(bytes(512) + log.data[512:])
    history = read_history(renamed)
    assert right_records(history) == list(range(RECORDS))
    assert history.instrument.serial == "e66141"
    assert Flag.DAMAGED in history.flags
    assert not history.between(at(1), at(3)).faults


def test_a_lost_header_hides_neither_simulation_nor_an_unset_clock(folder, tmp_path):
    writer = known.start(folder, simulated=True, clock_set=False)
    known.add(writer, range(10))
    writer.flush()
    path, data = tmp_path / writer.name, (tmp_path / writer.name).read_bytes()
    writer.close("stopped")
    path.write_bytes(bytes(1024) + data[1024:])
    history = read(path)
    assert (len(history), history.simulated, history.clock) == (10, True, "relative")
    assert history.faults[0].end - history.faults[0].start >= history.step * 4
    assert any("header is lost" in note for note in history.notes)


def test_an_erased_log_is_not_taken_for_one_whose_own_blocks_are_all_bad(log, tmp_path):
    path = tmp_path / "undated-0000002a.qlog"
    path.write_bytes(bytes(1024) + log.data[1024:])
    assert len(read(path)) == 0


def test_a_log_that_is_still_growing_is_no_fault_for_the_time_that_it_holds(folder, tmp_path):
    writer = known.start(folder)
    known.add(writer, range(30))
    history = read(tmp_path / writer.name)
    assert Flag.UNCLOSED in history.flags
    assert not history.between(history.start, history.end).faults
    assert Flag.UNCLOSED in history.between(history.start, history.end + history.step).flags
    writer.close("stopped")


def test_records_that_span_the_readers_chunks_are_whole(log, monkeypatch):
    monkeypatch.setattr(blocks, "_CHUNK_BLOCKS", 3)
    monkeypatch.setattr(level_table, "_LEAST_ROWS", 5)
    history = log.changed(log.data[: 7 * 512] + bytes(512) + log.data[8 * 512 :])
    assert right_records(history) == log.records_outside([7])
    [whole] = qlog.Logs([log.path], ReadOptions(), whole=True).read(log.path, ReadOptions())
    assert right_records(whole) == log.records_outside([7])


@pytest.mark.parametrize("version", [3, 200])
def test_a_newer_format_is_refused_by_name(log, version):
    with pytest.raises(InputError, match=f"log format {version}.*Upgrade"):
        log.changed(with_crc(log.data[:4] + bytes([version]) + log.data[5:]))


@given(noise=st.binary(max_size=1500))
def test_random_bytes_give_no_level(log, noise):
    assert len(log.changed(b"QLOG\x01" + noise + bytes(600))) == 0


@given(block=st.integers(0, 8), at_byte=st.integers(5, 40), noise=st.binary(min_size=1, max_size=12))
def test_nonsense_under_a_right_crc_raises_nothing(log, block, at_byte, noise):
    data = bytearray(log.data)
    data[block * 512 + at_byte : block * 512 + at_byte + len(noise)] = noise
    data[block * 512 : block * 512 + 512] = with_crc(data[block * 512 :])
    index = log.changed(data).table.index
    assert index.is_unique
    assert index.is_monotonic_increasing


_KEYS = st.sampled_from(["run", "id", "start", "contact", "serial", "reason", "adjustment_db", "full_scale_db"])
_VALUES = st.recursive(
    st.none() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(_KEYS, inner, max_size=3),
    max_leaves=6,
)
_PAYLOADS = st.binary(max_size=20) | st.dictionaries(_KEYS, _VALUES, max_size=2).map(lambda v: json.dumps(v).encode())


@given(kind=st.integers(1, 13), payload=_PAYLOADS)
def test_an_unknown_or_malformed_event_costs_no_record(log, kind, payload):
    event = struct.pack("<BHi", kind, len(payload), 0) + payload
    history = log.changed(log.data[:512] + with_crc((log.data[512:536] + event).ljust(512, b"\0")) + log.data[1024:])
    assert len(history) == RECORDS
    assert qlog.read_events([log.path])[0].kind
