"""The blocks of one .qlog: which are sound, and where its records and events lie. Times are the log's own."""

import struct
import zlib
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quaylog.errors import InputError
from quaylog.packed_files import (
    open_input,
)
from quaylog.threads import in_parallel, stop_if_cancelled
from quaylog_firmware.log import format as qlog
from quaylog_firmware.log.names import id_in

Blocks = NDArray[Any]

_CHUNK_BLOCKS = 1 << 14
_BODY_WORDS = qlog.BODY_BYTES // 2
_HEAD = [(name, "S4" if code == "4s" else f"<{code}") for name, code in qlog.HEAD]
_BLOCK = np.dtype([*_HEAD, ("body", "<i2", _BODY_WORDS), ("crc", "<u4")])
_EVENT = np.dtype({"names": ["kind", "length", "after_ms"], "formats": [f"<{code}" for code in qlog.EVENT_LAYOUT[1:]]})
_WIND = np.dtype({"names": ["pulses", "duration_ms"], "formats": [f"<{code}" for code in qlog.PACKED[qlog.WIND][1:]]})
# Beyond this many runs of equally full blocks, picking their words one by one is the quicker.
_MOST_RUNS = 1000


class EventHeads(NamedTuple):
    """`at` is the place of each payload among the bytes of some blocks."""

    at: NDArray[np.int64]
    stored: NDArray[Any]

    def of_kinds(self, kinds: Collection[int]) -> "EventHeads":
        """In the order of the file."""
        is_wanted = np.zeros(256, np.bool_)
        is_wanted[list(kinds)] = True
        chosen = np.flatnonzero(is_wanted[self.stored["kind"]])
        chosen = chosen[np.argsort(self.at[chosen], kind="stable")]
        return EventHeads(self.at[chosen], self.stored.take(chosen))

    def times_ms(self, blocks: Blocks) -> NDArray[np.int64]:
        return np.asarray(_times_ms(blocks)[self.at // qlog.BLOCK_BYTES] + self.stored["after_ms"])


class RawEvent(NamedTuple):
    time_ms: int
    kind: int
    payload: bytes


@dataclass(frozen=True)
class Stretch:
    """Sound blocks with no break in their records. The first `skip_words` are the end of a record that is lost."""

    blocks: range
    skip_words: int
    start_ms: int
    end_ms: int


@dataclass
class Contents:
    """With no `stretches`, the file has no undamaged block, and the rest means nothing."""

    path: Path
    file_id: int = 0
    state: int = 0
    record_ms: int = 100
    version: int = qlog.VERSION
    stretches: list[Stretch] = field(default_factory=list)
    events: list[RawEvent] = field(default_factory=list)
    kinds: set[int] = field(default_factory=set)
    """Of all its events, kept or not."""

    @property
    def record_words(self) -> int:
        return qlog.record_words(self.record_ms, self.version)


class _Owner(NamedTuple):
    """What all the blocks of a log have in common."""

    file_id: int
    state: int
    record_ms: int
    version: int


def scan(path: Path, kinds: Collection[int]) -> Contents:
    """Check every block, and keep the events of these kinds."""
    contents, owner, heads = Contents(path), None, []
    with closing(in_parallel(lambda chunk: (*chunk, _framed(chunk[1])), _chunks(path))) as chunks:
        for start, blocks, framed in chunks:
            if owner is None:
                owner = _owner(path, blocks, framed, start)
            if owner is not None:
                own_heads = np.ascontiguousarray(_as_bytes(blocks)[:, : qlog.HEAD_BYTES]).view(_HEAD)[:, 0]
                sound = framed & _belong(own_heads, start, owner)
                found = _event_heads(blocks, np.flatnonzero(sound))
                contents.kinds.update(np.flatnonzero(np.bincount(found.stored["kind"])).tolist())
                contents.events += _events(blocks, found.of_kinds(kinds))
                heads.append(own_heads if sound.all() else own_heads[sound])
    if owner is not None:
        contents.file_id, contents.state, contents.record_ms, contents.version = owner
        contents.stretches = _stretches(np.concatenate(heads), contents.record_ms, contents.record_words)
    return contents


def records(contents: Contents, stretch: Stretch, chunk_blocks: int | None = None) -> Iterator[NDArray[np.int16]]:
    """The whole records of a stretch, in chunks of rows: flags, then levels."""
    width = contents.record_words
    left, skip = np.empty(0, np.int16), stretch.skip_words
    for _, blocks in _chunks(contents.path, stretch.blocks, chunk_blocks):
        words, skip = _words(left, blocks)[skip:], 0
        whole = len(words) - len(words) % width
        left = words[whole:]
        if whole:
            yield words[:whole].reshape(-1, width)


def _words(before: NDArray[np.int16], blocks: Blocks) -> NDArray[np.int16]:
    """Those of the records in the blocks, after some others."""
    counts, bodies = np.ascontiguousarray(blocks["words"]), blocks["body"]
    edges = [0, *(np.flatnonzero(counts[1:] != counts[:-1]) + 1).tolist(), len(blocks)]
    if len(edges) > _MOST_RUNS:
        return np.concatenate([before, bodies[np.arange(_BODY_WORDS, dtype=np.uint8) < counts[:, None]]])
    runs = [bodies[first:stop, : counts[first]] for first, stop in pairwise(edges)]
    words, done = np.empty(len(before) + sum(run.size for run in runs), np.int16), len(before)
    words[:done] = before
    for run in runs:
        words[done : done + run.size].reshape(run.shape)[:] = run
        done += run.size
    return words


def events(contents: Contents, kind: int) -> Iterator[list[RawEvent]]:
    """In chunks, none empty: the events of a kind that is too frequent to keep."""
    return (_events(blocks, heads) for blocks, heads in _heads_of(contents, kind))


def wind(contents: Contents) -> Iterator[tuple[NDArray[np.int64], NDArray[Any]]]:
    """The same for wind, as arrays: the times, and `pulses` and `duration_ms`."""
    for blocks, heads in _heads_of(contents, qlog.WIND):
        if (whole := heads.stored["length"] >= _WIND.itemsize).any():
            yield heads.times_ms(blocks)[whole], _unpacked(blocks, heads.at[whole], _WIND)


def _heads_of(contents: Contents, kind: int) -> Iterator[tuple[Blocks, EventHeads]]:
    for stretch in contents.stretches if kind in contents.kinds else ():
        for _, blocks in _chunks(contents.path, stretch.blocks):
            if len((heads := _event_heads(blocks, np.arange(len(blocks))).of_kinds([kind])).at):
                yield blocks, heads


def _chunks(path: Path, numbers: range = range(1 << 32), size: int | None = None) -> Iterator[tuple[int, Blocks]]:
    size = size or _CHUNK_BLOCKS
    try:
        with open_input(path) as file:
            file.seek(numbers.start * qlog.BLOCK_BYTES)
            for start in numbers[::size]:
                stop_if_cancelled()
                # NumPy asks for large pages, which cost less to fill than those of a `bytes`.
                blocks = np.empty(min(size, numbers.stop - start), _BLOCK)
                if not (count := file.readinto(blocks.view(np.uint8).data) // qlog.BLOCK_BYTES):
                    return
                yield start, blocks[:count]
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read: {error.strerror}. If it is on a failing card, pull it through the logger."
        ) from error


def _as_bytes(blocks: Blocks) -> NDArray[np.uint8]:
    return blocks.view(np.uint8).reshape(-1, qlog.BLOCK_BYTES)


def _framed(blocks: Blocks) -> NDArray[np.bool_]:
    """Which blocks have the magic and a right CRC."""
    framed: NDArray[np.bool_] = blocks["magic"] == qlog.MAGIC
    data = _as_bytes(blocks)
    if zlib.crc32(data.data) != _residue(len(blocks)):
        framed[framed] = [zlib.crc32(data[place].data) == qlog.CRC_RESIDUE for place in np.flatnonzero(framed)]
    return framed


@cache
def _residue(count: int) -> int:
    """A CRC is linear, so all rows of `count` sound blocks have the same one, and one call checks them all."""
    zeros = bytes(qlog.CRC_AT)
    return zlib.crc32((zeros + struct.pack("<I", zlib.crc32(zeros))) * count)


def _owner(path: Path, blocks: Blocks, framed: NDArray[np.bool_], start: int) -> _Owner | None:
    """A log's own blocks come before any that an erased log left."""
    for place in np.flatnonzero(framed):
        block = blocks[place]
        if block["version"] > qlog.VERSION:
            raise InputError(
                f"{path}: is in log format {block['version']}, and this Quaylog reads up to format {qlog.VERSION}. "
                "Upgrade Quaylog."
            )
        owner = _Owner(*(int(block[name]) for name in _Owner._fields))
        if block["number"] != start + place or not (
            owner.version and qlog.holds_records_of(owner.record_ms, owner.version)
        ):
            continue
        # Past the two header blocks, the first sound block may be an erased log's, and only the name can tell.
        if start + place < 2 or id_in(path.name) in (None, block["file_id"]):
            return owner
    return None


def _belong(blocks: Blocks, start: int, owner: _Owner) -> NDArray[np.bool_]:
    file_id, state, record_ms, version = owner
    ours = (blocks["file_id"] == file_id) & (blocks["number"] == np.arange(start, start + len(blocks)))
    alike = (blocks["version"] == version) & (blocks["state"] == state) & (blocks["record_ms"] == record_ms)
    possible = (blocks["words"] <= _BODY_WORDS) & (blocks["first_word"] < qlog.record_words(record_ms, version))
    return np.asarray(ours & alike & possible & (blocks["ms"] < qlog.DAY_MS))


def _times_ms(blocks: Blocks) -> NDArray[np.int64]:
    return np.asarray(blocks["day"].astype(np.int64) * qlog.DAY_MS + blocks["ms"])


def _event_heads(blocks: Blocks, places: NDArray[np.intp]) -> EventHeads:
    """Of the blocks in these places. Each turn takes the next event of every block, as a day may have one a second."""
    at = places * qlog.BLOCK_BYTES + qlog.HEAD_BYTES + 2 * blocks["words"][places].astype(np.int64)
    ends = places * qlog.BLOCK_BYTES + qlog.CRC_AT
    found = [EventHeads(at[:0], np.empty(0, _EVENT))]
    while (fits := at + qlog.EVENT_BYTES <= ends).any():
        at, ends = at[fits], ends[fits]
        stored = _unpacked(blocks, at, _EVENT)
        at += qlog.EVENT_BYTES
        whole = np.flatnonzero((stored["kind"] != 0) & (at + stored["length"] <= ends))
        found.append(heads := EventHeads(at[whole], stored.take(whole)))
        at, ends = heads.at + heads.stored["length"], ends[whole]
    return EventHeads(*map(np.concatenate, zip(*found, strict=True)))


def _unpacked(blocks: Blocks, at: NDArray[np.int64], layout: np.dtype[Any]) -> NDArray[Any]:
    """What lies at these places among their bytes."""
    data, size = blocks.view(np.uint8), layout.itemsize
    return np.asarray(np.ndarray(len(data) - size + 1, f"V{size}", data, strides=1)[at].view(layout))


def _events(blocks: Blocks, heads: EventHeads) -> list[RawEvent]:
    data = blocks.view(np.uint8).data
    columns = (heads.times_ms(blocks), heads.stored["kind"], heads.at, heads.at + heads.stored["length"])
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [RawEvent(time_ms, kind, bytes(data[at:end])) for time_ms, kind, at, end in rows]


def _stretches(heads: Blocks, record_ms: int, width: int) -> list[Stretch]:
    numbers, times_ms, first_words = heads["number"].astype(np.int64), _times_ms(heads), heads["first_word"]
    finished, next_words = np.divmod(first_words.astype(np.int64) + heads["words"], width)
    next_ms = times_ms + finished * record_ms
    follows = (np.diff(numbers) == 1) & (times_ms[1:] == next_ms[:-1]) & (first_words[1:] == next_words[:-1])
    edges = [0, *(np.flatnonzero(~follows) + 1).tolist(), len(heads)] if len(heads) else [0]
    stretches: list[Stretch] = []
    for first, stop in pairwise(edges):
        skip_words = -int(first_words[first]) % width
        start_ms = int(times_ms[first]) + (record_ms if skip_words else 0)
        blocks = range(int(numbers[first]), int(numbers[stop - 1]) + 1)
        if not stretches or start_ms >= stretches[-1].end_ms:
            stretches.append(Stretch(blocks, skip_words, start_ms, max(start_ms, int(next_ms[stop - 1]))))
    return stretches
