"""The formats of audio, told by their first bytes, so that libsndfile is loaded only for a file that it may read."""

import re
from pathlib import Path

from quaylog.errors import InputError

_USUAL = re.compile(rb"fLaC|(?:RIFF|RIFX|RF64)....WAVE", re.DOTALL)
# AIFF, AU, CAF, Wave64, Ogg, and MP3 with a tag or without.
_OTHERS = re.compile(
    rb"FORM....AIF[FC]|\.snd\0|caff\0\x01|riff\x2e\x91|OggS\0|ID3[\x02-\x04]|\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd][\0-\xef]",
    re.DOTALL,
)
_NOT_READ = {
    # Photographs from a phone are in the same container.
    "an MP4 file (M4A, AAC or video)": rb"....ftyp(?!hei|hev|mif1|msf1|avi[fs]|crx)",
    "AAC audio": rb"\xff[\xf0\xf1\xf8\xf9]|ADIF[\0\x80]",
    "AMR audio": rb"#!AMR",
    "a Windows Media file (WMA)": rb"\x30\x26\xb2\x75",
    "a WebM or Matroska file": rb"\x1a\x45\xdf\xa3",
    "WavPack audio": rb"wvpk...\0",
    "Monkey's Audio (APE)": rb"MAC .\x0f",
    "BW64 audio": rb"BW64....WAVE",
}
_MAKERS = {".sud": "SoundTrap Host", ".wac": "Kaleidoscope", ".w4v": "Kaleidoscope"}
HOW_TO_CONVERT = "ffmpeg -i FILE -vn -c:a pcm_s24le sound.wav"


def is_audio(head: bytes) -> bool:
    return bool(_USUAL.match(head) or _OTHERS.match(head))


def is_wave_or_flac(head: bytes) -> bool:
    return bool(_USUAL.match(head))


def refuse_other_audio(path: Path, head: bytes) -> None:
    """Name a format that libsndfile does not read."""
    if program := _MAKERS.get(path.suffix.lower()):
        raise InputError(f"{path}: is in its recorder's own format. Convert it to WAV with {program}.")
    for name, pattern in _NOT_READ.items():
        if re.match(pattern, head, re.DOTALL):
            raise InputError(
                f"{path}: is {name}, which Quaylog cannot decode. Convert it to WAV, for example with: "
                f"{HOW_TO_CONVERT}. Conversion does not undo lossy compression, and the WAV file does not "
                "show it, so record as WAV or FLAC where you can."
            )
