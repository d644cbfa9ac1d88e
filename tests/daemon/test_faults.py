"""A short fault run, with each kind of fault at least once."""

from faults import WAVE, fault_run


def test_each_job_ends_once_with_the_bits_of_a_quiet_run(store, tmp_path):
    struck, repeated = fault_run(store, tmp_path, jobs=6 * WAVE, seed=1)
    assert len(struck) == (5 if store.kind == "postgres" else 3) and repeated > 0
