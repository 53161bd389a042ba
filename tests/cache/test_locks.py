"""A second run waits for the first, and says so."""

from concurrent.futures import ThreadPoolExecutor, wait

from optical_ofdm.files import wait_for_lock


def test_a_held_lock_is_waited_for(tmp_path, capsys):
    first = wait_for_lock(tmp_path / "new/run.lock", "out")
    assert capsys.readouterr().err == ""
    with ThreadPoolExecutor(1) as pool:
        second, said = pool.submit(wait_for_lock, tmp_path / "new/run.lock", "out"), ""
        while not said and not wait([second], 0.01).done:
            said = capsys.readouterr().err
        waited = not second.done()
        first.release()
        second.result().release()
    assert waited
    assert said.startswith("Another run is using out.")
