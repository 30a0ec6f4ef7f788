"""Firmware of the Quaylog logger, for MicroPython on a Raspberry Pi Pico 2 W."""

VERSION = "1.1.0"
