"""The board's MicroPython on an emulated RP2350, to count what the firmware costs. See docs/internals/chip-rig.md."""
