import numpy as np
import pytest
import soundfile

from quaylog.readers.audio.samples import AudioFile


@pytest.mark.parametrize(
    ("form", "endian"), [("WAV", "FILE"), ("WAVEX", "FILE"), ("RF64", "FILE"), ("WAV", "BIG"), ("AIFF", "FILE")]
)
def test_samples_of_24_bits_are_libsndfiles_and_end_before_the_next_chunk(tmp_path, form, endian):
    samples = np.random.default_rng(0).uniform(-1.1, 1.1, (1001, 3))
    with soundfile.SoundFile(path := tmp_path / "a.wav", "w", 8000, 3, "PCM_24", endian, form) as file:
        file.write(samples)
        file.comment = "This follows the samples."
    expected, audio = soundfile.read(path)[0], AudioFile.open(path)
    assert np.array_equal(np.concatenate(list(audio.blocks(300))), expected)
    assert np.array_equal(np.concatenate(list(audio.blocks(143, [2, 0]))), expected[:, [2, 0]])
    assert np.array_equal(audio.excerpt(2, 900, 500), expected[900:, 1])
    assert audio.excerpt(2, 2000, 500).size == audio.excerpt(2, -5, 500).size == 0
    assert not audio.truncated
