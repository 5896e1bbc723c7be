"""A day of EEG, as whole processes side by side: python -m benchmarks.day SETS."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.long_files import write_tiled

# What a user would write instead: MNE, and antropy's batch call on each channel's windows.
BASELINE = """
import sys, antropy, mne, numpy as np
raw = mne.io.read_raw_edf(sys.argv[1], preload=True, verbose="error")
raw.set_eeg_reference("average", verbose="error").filter(0.5, 25, verbose="error")
rows = raw.resample(64, verbose="error").get_data()
windows = np.lib.stride_tricks.sliding_window_view(rows, 1000, axis=1)[:, ::64]
pe = [antropy.perm_entropy(each, order=4, normalize=True) for each in windows]
np.savetxt(sys.argv[1] + ".csv", np.transpose(pe), "%.6f", ",")
"""
EVERYTHING = """
import sys
from pathlib import Path
from peclinic.analysis.band_files import shipped_band
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.treatment.course import follow_treatment
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.eeg.formats.reading import open_recording
from peclinic.threads import keep_libraries_on_one_thread
keep_libraries_on_one_thread()
study = Study("", open_recording(Path(sys.argv[1])))
assert follow_treatment([VisitRecord("", (study,))], shipped_band()).sentence
assert review_anesthesia(study, ANESTHESIA.shipped).headline
"""
# A child's peak would start from its parent's, so a small process stands between.
_MEASURING = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def measured(name: str, *arguments: object, runs: int = 1) -> tuple[float, float]:
    """The median run's seconds, and its peak memory in MB."""
    found = []
    for _ in range(runs):
        command = [sys.executable, "-c", _MEASURING, sys.executable, *map(str, arguments)]
        started = time.perf_counter()
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
        found.append((time.perf_counter() - started, int(output.split()[-1]) * 1024 / 1e6))
    seconds, megabytes = sorted(found)[runs // 2]
    print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB", flush=True)
    return seconds, megabytes


def main(sets: Path) -> int:
    with tempfile.TemporaryDirectory() as folder:
        day, tenth = (write_tiled(sets, Path(folder, f"{h}.edf"), h) for h in (24, 2.4))
        os.sync()
        measured("compiling", "-c", EVERYTHING, tenth)
        trend = measured("trend, 24 h", "-m", "peclinic", "trend", day, "--out", folder, runs=3)
        baseline = measured("MNE and antropy, 24 h", "-c", BASELINE, day)
        short = measured("everything, 2.4 h", "-c", EVERYTHING, tenth)
        whole = measured("everything, 24 h", "-c", EVERYTHING, day)
    checks = {
        f"trend: {baseline[0] / trend[0]:.1f}x as fast (at least 12)": baseline[0] / trend[0] >= 12,
        f"trend: {trend[1]:.0f} MB (under 600)": trend[1] < 600,
        f"everything: {whole[0] / baseline[0]:.2f} of the script's time (under 1)": whole[0]
        < baseline[0],
        f"everything: {whole[1]:.0f} MB (under 1,000)": whole[1] < 1000,
        f"ten times the EEG: {whole[0] / short[0]:.1f}x the time (at most 11)": whole[0] / short[0]
        <= 11,
        f"ten times the EEG: {whole[1] / short[1]:.2f}x the memory (at most 1.5)": whole[1]
        / short[1]
        <= 1.5,
    }
    for words, is_met in checks.items():
        print("met   " if is_met else "MISSED", words)
    return int(not all(checks.values()))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
