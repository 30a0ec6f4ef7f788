"""The logger's own .qlog files. `read_events` is public: see docs/reference/log-format.md."""

from quaylog.readers.qlog.reader import read_events

__all__ = ["read_events"]
