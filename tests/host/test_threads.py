import itertools
import signal
import subprocess
import sys
import threading
import time

import pytest
from threadpoolctl import threadpool_limits

from quaylog import threads
from quaylog.threads import in_parallel, read_ahead, stop_if_cancelled

PATIENCE_S = 20
STREAMS = [lambda items: in_parallel(abs, items), read_ahead]


@pytest.fixture(autouse=True)
def three_cores_and_no_thread_left(monkeypatch):
    monkeypatch.setattr(threads, "core_count", lambda: 3)
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


def until_cancelled(_):
    while True:
        stop_if_cancelled()
        time.sleep(0.001)


def test_results_come_in_order_although_the_last_is_ready_first():
    ready = [threading.Event() for _ in range(4)]
    ready[3].set()

    def work(number):
        assert ready[number + 1].wait(PATIENCE_S)
        ready[number].set()
        return number

    assert list(in_parallel(work, range(3))) == [0, 1, 2]


@pytest.mark.parametrize(("stream", "ahead"), [(STREAMS[0], 3), (STREAMS[1], 1)])
def test_an_endless_source_is_read_only_a_little_ahead(stream, ahead):
    source = itertools.count()
    assert list(itertools.islice(stream(source), 10)) == list(range(10))
    assert next(source) <= 10 + ahead


@pytest.mark.parametrize("stream", STREAMS)
def test_an_error_in_the_source_comes_after_what_went_before(stream):
    results = stream(6 // number for number in (3, 2, 0, 1))
    assert [next(results), next(results)] == [2, 3]
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_an_error_in_one_piece_stops_the_others():
    with pytest.raises(ZeroDivisionError):
        list(in_parallel(lambda number: until_cancelled(1 / number), itertools.count()))


def test_leaving_a_stream_closes_its_source_and_stops_the_work_behind_it():
    closed = []

    def source():
        try:
            yield from in_parallel(lambda number: number and until_cancelled(number), itertools.count())
        finally:
            closed.append(True)

    assert next(read_ahead(source())) == 0
    assert closed


def test_work_within_work_adds_no_threads():
    def threads_used(_):
        return set(in_parallel(lambda _: threading.get_ident(), range(9))) == {threading.get_ident()}

    assert all(in_parallel(threads_used, range(4)))


def test_blas_has_one_thread_meanwhile_and_then_its_own_again():
    def counts(_=None):
        return {each["num_threads"] for each in threads._blas().info()}

    if not counts():
        pytest.skip("This BLAS has no setting for its threads.")
    with threadpool_limits(2):
        assert list(read_ahead(in_parallel(counts, range(2)))) == [{1}, {1}]
        assert counts() == {2}


@pytest.mark.skipif(sys.platform == "win32", reason="A signal cannot be sent to one process.")
@pytest.mark.parametrize("start", ["work()", "threading.Thread(target=work, daemon=True).start(); time.sleep(60)"])
def test_ctrl_c_ends_the_program_in_silence_whichever_thread_began_the_work(start):
    program = f"""
import itertools, signal, threading, time
from quaylog.threads import in_parallel, read_ahead
signal.signal(signal.SIGINT, signal.default_int_handler)
def work():
    for number, _ in enumerate(read_ahead(in_parallel(time.sleep, itertools.repeat(0.01)))):
        if number == 2:
            print(flush=True)
try:
    {start}
except KeyboardInterrupt:
    pass
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=PATIENCE_S) == (b"", b"")
    assert process.returncode == 0


def test_a_lane_keeps_its_order_while_another_runs_beside_it():
    other_ran, done = threading.Event(), []

    def first():
        assert other_ran.wait(PATIENCE_S)
        done.append("first")

    list(threads.in_lanes([("a", first), ("a", lambda: done.append("second")), ("b", other_ran.set)]))
    assert done == ["first", "second"]


def test_after_an_error_its_lane_goes_no_further():
    done = []
    with pytest.raises(ZeroDivisionError):
        list(threads.in_lanes([("a", lambda: 1 / 0), ("a", lambda: done.append("second"))]))
    assert not done
