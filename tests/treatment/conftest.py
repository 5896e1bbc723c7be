import pytest

from peclinic.simulation.routine_eeg import spike_wave
from tests.edf_files import electrodes, write_edf


@pytest.fixture
def saved(tmp_path):
    """A function that adds simulated spike-wave to rows, and gives their file."""

    def write(rows, bursts=(), rate=256, **options):
        rows = rows + spike_wave(rows.shape[1] // rate, rate, bursts)
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.edf"
        return write_edf(path, electrodes(rows, rate), **options)

    return write
