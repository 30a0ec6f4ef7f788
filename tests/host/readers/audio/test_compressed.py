import json
import re

import numpy as np
import pytest
import soundfile
from pytest import approx

import quaylog as library
from host.readers.audio.test_audio import TONE_DB, read, tone
from quaylog.errors import InputError
from quaylog.history import Flag
from quaylog.readers.audio.samples import AudioFile
from quaylog.report.export import export_table


@pytest.mark.parametrize(
    ("container", "subtype", "lossy"),
    [
        ("MP3", "MPEG_LAYER_III", "MP3"),
        ("OGG", "VORBIS", "Vorbis"),
        ("OGG", "OPUS", "Opus"),
        ("WAV", "IMA_ADPCM", "IMA ADPCM"),
        ("AU", "ULAW", "µ-law"),
        ("AIFF", "PCM_24", None),
        ("CAF", "ALAC_16", None),
        ("W64", "PCM_16", None),
    ],
)
def test_what_libsndfile_decodes_is_read_and_marked_if_lossy(tmp_path, container, subtype, lossy):
    soundfile.write(path := tmp_path / "sound", tone(1, 16_000, 997), 16_000, subtype, format=container)
    history = read(path)
    assert (history.leq(), history.flags) == (approx(TONE_DB, abs=0.3), Flag.SETTLING)
    assert history.derived.get("LAeq") == (lossy and f"from lossy {lossy} audio")
    assert any("lossy" in note for note in history.notes) == bool(lossy)


def test_an_mp3_in_blocks_is_the_same_as_whole(tmp_path):
    soundfile.write(path := tmp_path / "a.mp3", np.random.default_rng(0).normal(0, 0.1, 200_000), 44_100)
    assert np.concatenate(list(AudioFile.open(path).samples(1, 10_000))) == approx(soundfile.read(path)[0], abs=1e-5)


def test_the_mark_reaches_an_export_and_an_assessment(tmp_path):
    soundfile.write(path := tmp_path / "20260512T090000Z.ogg", tone(20), 8000)
    export_table([read(path)], tmp_path / "a.csv")
    assert "lossy" in library.read(tmp_path / "a.csv").derived["LZeq_1000"]
    (survey := tmp_path / "survey.toml").write_text(
        f'method = "imo-onboard"\nlogs = [{{ path = {json.dumps(path.name)}, full_scale_db = 80 }}]\n'
        "[vessel]\ngross_tonnage = 5000\n"
        '[[space]]\nname = "Cabin"\nkind = "cabin"\n'
        "start = 2026-05-12T09:00:02Z\nend = 2026-05-12T09:00:19Z\n"
    )
    [check] = (each for each in library.assess(survey).checks if "lossy Vorbis" in each.message)
    assert check.status == "warn"


@pytest.mark.parametrize(
    ("name", "head", "words"),
    [
        ("New Recording.m4a", b"\0\0\0\x1cftypM4A ", "M4A.*ffmpeg"),
        ("a.aac", b"\xff\xf1\x50\x80", "AAC.*ffmpeg"),
        ("a.wma", b"\x30\x26\xb2\x75", "WMA.*ffmpeg"),
        ("a.ogg", b"OggS\0\2", "ffmpeg"),
        ("5020.210610033655.sud", b"\1", "SoundTrap Host"),
    ],
)
def test_other_audio_is_named_with_a_way_to_convert_it(tmp_path, name, head, words):
    (path := tmp_path / name).write_bytes(head + bytes(500))
    with pytest.raises(InputError, match=words):
        read(path)


def test_a_spoken_note_in_a_folder_is_not_measured(tmp_path):
    soundfile.write(tmp_path / "take.wav", tone(), 8000)
    soundfile.write(tmp_path / "note.mp3", tone() * 5, 8000)
    (tmp_path / "note.m4a").write_bytes(b"\0\0\0\x1cftypM4A " + bytes(50))
    history = read(tmp_path)
    assert history.leq() == approx(TONE_DB, abs=0.05)
    assert all(name in " ".join(history.notes) for name in ("note.mp3", "note.m4a"))


def test_a_tag_after_the_end_of_a_flac_file_is_no_damage(tmp_path):
    soundfile.write(path := tmp_path / "a.flac", np.random.default_rng(0).normal(0, 0.05, 10_000), 8000)
    path.write_bytes(path.read_bytes() + b"TAG" + bytes(125))
    audio = AudioFile.open(path)
    assert (sum(map(len, audio.samples())), audio.truncated) == (10_000, False)


@pytest.mark.parametrize("subtype", ["VORBIS", "OPUS"])
@pytest.mark.parametrize("damage", ["flipped bit", "missing page", "cut short", "tag at the end"])
def test_an_ogg_file_is_read_only_up_to_its_first_damage(tmp_path, subtype, damage):
    soundfile.write(path := tmp_path / "a.ogg", np.random.default_rng(0).normal(0, 0.1, 64_000), 8000, subtype)
    whole, data = soundfile.read(path)[0], path.read_bytes()
    start, end = [page.start() for page in re.finditer(b"OggS", data)][4:6]
    path.write_bytes(
        {
            "flipped bit": data[: end - 9] + bytes([data[end - 9] ^ 1]) + data[end - 8 :],
            "missing page": data[:start] + data[end:],
            "cut short": data[: end - 9],
            "tag at the end": data + b"TAG" + bytes(125),
        }[damage]
    )
    audio = AudioFile.open(path)
    samples = np.concatenate(list(audio.samples()))
    assert audio.truncated == (len(samples) < len(whole)) == (damage != "tag at the end")
    assert len(samples) > 8000
    assert np.abs(samples - whole[: len(samples)]).max() < 1e-5
