import shutil

import pytest

from firmware.rig import history_of
from host.link.ble.rig import losing
from quaylog.errors import DeviceError
from quaylog.link.pull import pull
from quaylog_firmware.link.ble.window import WIDTH


def breaking(after_packets, then=lambda: None):
    """For `Air.on_connect`: each connection ends after so many packets."""

    def spoil(link):
        seen = []

        def loses(packet):
            seen.append(packet)
            if len(seen) == after_packets:
                link.is_ending = True
                then()
            return link.is_ending

        link.loses = loses

    return spoil


@pytest.mark.parametrize("mtu", [23, 24, 185, 247, 517])
def test_a_pull_is_exact_at_any_mtu_with_lost_packets(quay, tmp_path, mtu):
    sim = quay.with_key()
    data = quay.put_log("a.qlog", 9000)
    quay.air.mtu, quay.air.on_connect = mtu, losing(0.1, mtu)
    with quay.client() as client:
        assert pull(client, tmp_path / "out")[0].path.read_bytes() == data
    assert sim.board.radio.ble.most_queued <= 3 * WIDTH


def test_a_pull_goes_on_by_itself_through_disconnections(quay, tmp_path):
    quay.with_key()
    data, breaks = quay.put_log("a.qlog", 40_000), []
    quay.air.on_connect = breaking(45, lambda: breaks.append(1))
    with quay.client() as client:
        (pulled,) = pull(client, tmp_path / "out")
    assert (pulled.path.read_bytes(), pulled.fetched_bytes) == (data, len(data))
    assert len(breaks) > 5


@pytest.mark.parametrize("after_packets", [1, 20, 45])
def test_a_connection_whose_notifications_stall_is_made_again(quay, tmp_path, after_packets):
    quay.with_key()
    data, links = quay.put_log("a.qlog", 20_000), []

    def stall_twice(link):
        seen = []
        links.append(link)

        def loses(packet):
            seen.append(packet)
            link.is_stalled |= len(seen) == after_packets and link in links[:2]
            return False

        link.loses = loses

    quay.air.on_connect = stall_twice
    with quay.client() as client:
        assert pull(client, tmp_path / "out")[0].path.read_bytes() == data
    assert [link.is_stalled for link in links] == [True, True, False]


def test_silence_with_no_request_is_no_stall(quay):
    quay.with_key()
    links = []
    quay.air.on_connect = links.append
    with quay.client() as client:
        client.status()
        assert client.transport.receive(4) is None
        client.status()
    assert len(links) == 1


def test_a_pull_broken_at_any_packet_resumes_to_the_same_bytes(quay, tmp_path):
    sim = quay.with_key()
    data, packets = quay.put_log("a.qlog", 4500), []
    quay.air.on_connect = lambda link: setattr(link, "loses", packets.append)
    with quay.client() as client:
        pull(client, tmp_path / "whole")
    # The last packet only acknowledges the last reply.
    for at in range(1, len(packets) - 1):
        shutil.rmtree(sim.logs_folder / "pulled")
        out = tmp_path / str(at)
        quay.air.on_connect = breaking(at, quay.air.loggers.clear)
        with pytest.raises(DeviceError, match="no such logger was found"), quay.client() as client:
            pull(client, out)
        quay.air.loggers.append(sim)
        quay.air.on_connect = lambda link: None
        held_bytes = sum(path.stat().st_size for path in out.glob("*"))
        with quay.client() as client:
            assert pull(client, out)[0].fetched_bytes == len(data) - held_bytes
        assert [path.read_bytes() for path in out.iterdir()] == [data]


def test_a_request_whose_reply_went_with_the_connection_is_carried_out_once(quay):
    sim, calls = quay.with_key(), []

    def count(request):
        calls.append(1)
        sim.board.radio.ble.link.is_ending = True
        return {"calls": len(calls)}

    sim.firmware.server.commands["count"] = count
    with quay.client() as client:
        assert client.request("count") == {"calls": 1}


def test_a_pull_with_a_card_stall_loses_no_sound_and_its_records_are_flagged(quay, tmp_path):
    sim = quay.with_key(measuring=True)
    data = quay.put_log("a.qlog", 20_000)
    quay.wait(0.3)
    sim.logger.start()
    with quay.client() as client:
        connected_s = sim.time_s
        sim.board.files.card.stall_ms = 500
        pull(client, tmp_path / "out")
    connected_s = sim.time_s - connected_s
    assert sim.board.files.card.stall_ms == 0
    quay.wait(0.4)
    sim.logger.stop()
    (sim.logs_folder / "a.qlog").unlink()
    assert (tmp_path / "out" / "a.qlog").read_bytes() == data and sim.logger.status()["lost_ms"] == 0
    flagged = history_of(sim).table["flags"].to_numpy() & 0x80 > 0
    assert not flagged[0] and not flagged[-1]
    assert connected_s <= flagged.sum() / 10 <= connected_s + 0.5
