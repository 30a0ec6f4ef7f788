"""MicroPython's ELF file: its bytes by address, and its symbols."""

import os
from bisect import bisect_right
from functools import cache
from pathlib import Path

from elftools.elf.elffile import ELFFile
from elftools.elf.sections import SymbolTableSection

VARIABLE = "MICROPYTHON_ELF"
HOW_TO_GET = f"MicroPython 1.28 for RPI_PICO2_W as an ELF file, named by {VARIABLE}. See docs/internals/chip-rig.md"


def named_elf() -> Path | None:
    return Path(os.environ[VARIABLE]) if os.environ.get(VARIABLE) else None


class Elf:
    """`segments` lie where they run, so RAM is as the start-up code would leave it."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            elf = ELFFile(file)
            self.segments = [(each["p_vaddr"], each.data()) for each in elf.iter_segments("PT_LOAD")]
            table = elf.get_section_by_name(".symtab")
            symbols = list(table.iter_symbols()) if isinstance(table, SymbolTableSection) else []
        self.addresses = {each.name: each["st_value"] for each in symbols}
        self.sizes = {each.name: each["st_size"] for each in symbols}
        self._functions = sorted(
            (each["st_value"] & ~1, each.name) for each in symbols if each["st_info"]["type"] == "STT_FUNC"
        )
        self.addresses.update((name, address) for address, name in self._functions)

    def function_at(self, address: int) -> str:
        return self._functions[bisect_right(self._functions, address, key=lambda each: each[0]) - 1][1]


@cache
def read_elf(path: Path) -> Elf:
    return Elf(path)
