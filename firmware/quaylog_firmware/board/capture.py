"""Samples from the microphone, in a ring that DMA fills with no help from the processor.

Three channels hand on to each other for ever: one fills the ring, one counts the lap, and one
sends the first back to the start. The hardware thus knows how many samples it has ever written,
however long Python was away. docs/internals/capture.md has the registers.
"""

from array import array

import machine
import rp2

from quaylog_firmware.board import i2s, pins
from quaylog_firmware.meter.coefficients import BLOCK_SAMPLES
from quaylog_firmware.record import SAMPLE_RATE_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:

    class DMA(rp2.DMA):
        """The attributes that ports/rp2/rp2_dma.c has and the stubs leave out."""

        channel: int
        count: int
        ctrl: int
        read: int
        registers: memoryview
        write: int
else:
    DMA = rp2.DMA

RING_BLOCKS = 32
RING_SAMPLES = RING_BLOCKS * BLOCK_SAMPLES
# One block is being written, and one more keeps the DMA off the oldest while it is measured.
MAX_WAITING_BLOCKS = RING_BLOCKS - 2

_STATE_MACHINE = 0
_DREQ_PIO0_RX0 = 4
_AL2_WRITE_ADDR_TRIG = 11
_BYTE = 0

# The lap count is the low bits of a read address, which the DMA wraps at 32 KiB at most.
_LAP_BITS = 15
_LAPS = 1 << _LAP_BITS
_BLOCK_NUMBERS = _LAPS * RING_BLOCKS


class Capture:
    """Make one early, while the heap still has 120 KiB in one piece, and keep it.

    For each block that `next_block` gives: look at `lost_blocks`, measure it, then `release` it.
    `was_last` then says that no other waited. None of that allocates.
    """

    def __init__(self) -> None:
        self._ring = memoryview(bytearray(4 * RING_SAMPLES))
        size = 4 * BLOCK_SAMPLES
        self._blocks = [self._ring[n * size : (n + 1) * size] for n in range(RING_BLOCKS)]
        self._ring_address = array("I", [0])
        self._lap_scratch = bytearray(1)
        self._channels: "list[DMA]" = []
        self._next = 0
        self.lost_blocks = 0
        self.was_last = False

    def start(self, right_slot: bool = False) -> None:
        """Start the microphone's clocks, with an empty ring. Set `machine.freq` before this, never after."""
        self.stop()
        self._next = 0
        self.lost_blocks = 0
        self._program = i2s.receiver(right_slot)
        self._receiver = rp2.StateMachine(
            _STATE_MACHINE,
            self._program,
            freq=SAMPLE_RATE_HZ * i2s.CYCLES_PER_FRAME,
            # Making the pin an input lifts the isolation that an RP2350 pad has from reset.
            # The pull-down makes an empty slot read as silence.
            in_base=machine.Pin(pins.I2S_DATA, machine.Pin.IN, machine.Pin.PULL_DOWN),
            sideset_base=machine.Pin(pins.I2S_BIT_CLOCK),
        )
        self._channels = [DMA(), DMA(), DMA()]
        self._chain_channels()
        self._receiver.active(True)

    def stop(self) -> None:
        """Stop the clocks, and give back the DMA channels and the PIO's memory."""
        if not self._channels:
            return
        self._receiver.active(False)
        # Erratum RP2350-E5: aborting a channel can trigger its chain, unless all are disabled first.
        for channel in self._channels:
            channel.ctrl = 0
        for channel in self._channels:
            channel.close()
        self._channels = []
        rp2.PIO(0).remove_program(self._program)

    def waiting_blocks(self) -> int:
        """Whole blocks written and not yet released or counted as lost. Over MAX_WAITING_BLOCKS is an overrun."""
        while self._channels:
            filler, counter, _ = self._channels
            # An SRAM address and a count this size are both small integers, so no read allocates.
            laps = counter.read
            remaining = filler.count
            # Nothing remains for a few cycles between laps, when the lap may or may not be counted yet.
            if remaining and laps == counter.read:
                written = laps % _LAPS * RING_BLOCKS + (RING_SAMPLES - remaining) // BLOCK_SAMPLES
                return (written - self._next) % _BLOCK_NUMBERS
        return 0

    def next_block(self) -> "memoryview | None":
        """The oldest unreleased block, as the bytes of BLOCK_SAMPLES words; None until one is whole.

        `lost_blocks` becomes the number of blocks missing just before it, which is 0 but for an overrun.
        """
        waiting = self.waiting_blocks()
        self.lost_blocks = 0
        if not waiting:
            return None
        if waiting > MAX_WAITING_BLOCKS:
            self.lost_blocks = waiting - MAX_WAITING_BLOCKS
            self._next = (self._next + self.lost_blocks) % _BLOCK_NUMBERS
        return self._blocks[self._next % RING_BLOCKS]

    def release(self) -> bool:
        """Be done with the block. False if the DMA reached it meanwhile: what was read from it is void."""
        waiting = self.waiting_blocks()
        self.was_last = waiting == 1
        self._next = (self._next + 1) % _BLOCK_NUMBERS
        return waiting < RING_BLOCKS

    def written_blocks(self) -> int:
        return (self._next + self.waiting_blocks()) % _BLOCK_NUMBERS

    def _chain_channels(self) -> None:
        filler, counter, rewinder = self._channels
        filler.config(write=self._ring)
        self._ring_address[0] = filler.write
        # The counter reads a byte a lap only to move its address, so any aligned 32 KiB of the ring serves.
        counter.config(
            read=(filler.write + _LAPS - 1) // _LAPS * _LAPS,
            write=self._lap_scratch,
            count=1,
            ctrl=counter.pack_ctrl(size=_BYTE, inc_write=False, ring_size=_LAP_BITS, chain_to=rewinder.channel),
        )
        rewinder.config(
            read=self._ring_address,
            write=filler.registers[_AL2_WRITE_ADDR_TRIG:],
            count=1,
            ctrl=rewinder.pack_ctrl(inc_read=False, inc_write=False),
        )
        filler.config(
            read=self._receiver,
            count=RING_SAMPLES,
            ctrl=filler.pack_ctrl(inc_read=False, treq_sel=_DREQ_PIO0_RX0, chain_to=counter.channel),
            trigger=True,
        )
