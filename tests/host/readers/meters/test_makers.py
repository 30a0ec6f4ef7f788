"""Each maker's layout is read with no options."""

import pytest
from pytest import approx

import quaylog as library
from host.readers.meters import meter_files
from quaylog.errors import InputError
from quaylog.history import Flag

WITHOUT_OVERLOADS = ("fusion", "openoise", "openoise_with_running_mean", "noisecapture")


@pytest.fixture
def read(tmp_path):
    def saved(content, **options):
        (tmp_path / "meter").write_bytes(content if isinstance(content, bytes) else content.encode())
        return library.read(tmp_path / "meter", **options)

    return saved


@pytest.mark.parametrize("maker", meter_files.MAKERS, ids=lambda maker: maker.__name__)
def test_a_makers_file_gives_its_times_levels_and_overload(read, maker):
    history = read(maker())
    assert (history.stamp(history.start)[:19], history.step_s, history.duration_s) == ("2026-05-12T09:00:00", 1, 4)
    assert (history.leq(), history.leq("LZeq_100")) == approx((60.9, 80), abs=0.05)
    overload = 0 if maker.__name__ in WITHOUT_OVERLOADS else Flag.OVERLOAD
    assert list(history.table["flags"]) == [0, overload, 0, 0]
    assert "LAeq" not in history.derived and not any(
        "not usual" in note or "not used" in note for note in history.notes
    )


def test_01db_has_two_spectra_and_its_date_above_the_header(read):
    history = read(meter_files.fusion(), date="2020-01-01")
    assert (history.leq("LZF_100"), history.start.year, history.instrument.serial) == (approx(30), 2026, "10000")


def test_one_norsonic_profile_can_be_chosen(read):
    assert read(meter_files.norsonic_workbook(), sheet="b-S1 (1234567-1)-Profile").start.second == 2


def test_the_weighting_of_a_rion_is_that_of_its_main_channel(read):
    text = "Address,Start Time,Leq(Main),Leq(Sub)\n1,2026/05/12 09:00:00,60,70\n2,2026/05/12 09:00:01,60,70\n"
    with pytest.raises(InputError, match=r"'Leq\(Main\)' does not state.*--weighting A"):
        read(text)
    assert read(text, weighting="C").leq("LCeq") == approx(60)
    assert read(meter_files.rion(), weighting="A").leq("LZeq_100") == approx(80)


def test_a_svantek_log_goes_before_its_summary(tmp_path):
    (tmp_path / "L1_log.csv").write_text(meter_files.svantek())
    summary = "Start date & time,LAeq (SR) [dB]\n2026-05-12 09:00:00,50\n2026-05-12 09:15:00,50\n"
    (tmp_path / "L1_summary.csv").write_text(summary)
    assert (library.read(tmp_path).step_s, library.read(tmp_path / "L1_summary.csv").step_s) == (1, 900)


def test_two_svantek_profiles_give_one_leq_but_two_channels_are_a_question(read):
    text = "Time;LAeq (Ch1, P1) [dB];LAeq (Ch1, P2) [dB]\n2026-05-12 09:00:00;60;61\n2026-05-12 09:00:01;60;61\n"
    assert read(text).leq() == approx(60)
    with pytest.raises(InputError, match="two columns for LAeq"):
        read(text.replace("Ch1, P2", "Ch2, P1"))


def test_a_break_in_a_svantek_dump_is_refused_since_later_times_would_shift(read):
    with pytest.raises(InputError, match=r"record 1: .*pause or a break"):
        read(meter_files.svantek_dump().replace("<M>8000<M>", "B005h, B100h, B200h, B300h,", 1))


def test_jitter_is_evened_out_but_a_real_gap_stays(read):
    history = read(meter_files.openoise([0, 0, 2, 3, 3, 5, 20, 21, 21, 23]))
    assert [time.second for time in history.table.index] == [0, 1, 2, 3, 4, 5, 20, 21, 22, 23]
    assert read(meter_files.noisecapture(range(0, 9600, 960))).duration_s == approx(9.6)


def test_a_phone_that_makes_more_rows_than_seconds_keeps_to_its_clock(read):
    history = read(meter_files.openoise([int(row * 0.98) for row in range(600)]))
    assert (len(history), history.duration_s) == (600, approx(588, abs=1.5))


def test_01db_bands_that_have_lost_their_place_are_not_read(read):
    title, *rows = meter_files.fusion().splitlines()
    history = read("\n".join([title, *(";".join(row.split(";")[::-1]) for row in rows)]))
    assert history.leq() == approx(60.9) and not history.bands() and not history.bands("LZF")
