"""Quaylog for notebooks and scripts. The names in `__all__` are the public API; see docs/reference/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from quaylog.errors import DeviceError, InputError, QuaylogError
from quaylog_firmware import VERSION

if TYPE_CHECKING:
    from quaylog.api import Assessment, LevelHistory, assess, read

__version__ = VERSION
__all__ = ["Assessment", "DeviceError", "InputError", "LevelHistory", "QuaylogError", "assess", "read"]


def __getattr__(name: str) -> Any:
    # The command imports this package too, and must not wait for pandas.
    if name in __all__:
        return getattr(import_module("quaylog.api"), name)
    raise AttributeError(f"module 'quaylog' has no attribute {name!r}")
