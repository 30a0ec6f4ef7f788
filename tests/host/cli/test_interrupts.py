import signal
import threading
import zipfile

import numpy as np
import pytest
import soundfile

from quaylog import packed_files
from quaylog.cli import app
from quaylog.readers.audio.samples import AudioFile


def test_ctrl_c_while_a_command_is_imported_has_no_traceback(monkeypatch):
    def interrupted(name):
        raise KeyboardInterrupt

    monkeypatch.setattr(app, "import_module", interrupted)
    monkeypatch.setattr("sys.argv", ["quaylog", "levels"])
    with pytest.raises(BaseException, match="130") as ended:
        app.main()
    assert ended.type is SystemExit


def test_ctrl_c_is_not_lost_inside_the_decoder_of_a_packed_recording(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "a.flac", np.random.default_rng(0).normal(0, 0.1, 400_000), 8000)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.flac", "a.flac")
    blocks = AudioFile.open(tmp_path / "a.zip" / "a.flac").blocks(10_000)
    read, once = packed_files._Unpacked.readinto, threading.Lock()

    def interrupted(file, buffer):
        if file.tell() > 300_000 and once.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)
        return read(file, buffer)

    monkeypatch.setattr(packed_files._Unpacked, "readinto", interrupted)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            list(blocks)
    finally:
        signal.signal(signal.SIGINT, before)
