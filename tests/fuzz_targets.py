"""The project's own parsers, each with a clean file to start from, for the fuzzer and for CI."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from peclinic.classifiers.conditions.annotations import noted_stretches
from peclinic.eeg.formats.events_tables import parse_events
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.notes.reading import Glossary, in_words, read_notes
from peclinic.eeg.notes.seizures import annotated_seizures, button_presses, possible_seizures
from peclinic.eeg.recording import Annotation
from peclinic.errors import InputError
from peclinic.history.diary_table import parse_diary
from peclinic.history.history_file import format_history, parse_history
from tests.edf_files import Signal, electrodes, with_gap, write_edf
from tests.history.courses import long_course
from tests.vendor_files import START, write_brainvision, write_nihon_kohden, write_persyst

TABLE = (
    b"onset,duration,end,date,trial_type,description\n1.5,2,,,sz,a\n09:30:05,,9:30:09 AM,,HV,\n"
    b"2026-03-04T09:30:20,n/a,,,seizure,start\n09:30:30,,,03/04/2026,end,\n"
)
DIARY = b"Date,Type,Count\n25/03/2025 10:00,absence,2\nTue 4 Mar 2025,none,\n45720,GTCS,x\n"


NOTES = (
    "no sz, HV start\nInicio de crisis?\n発作なし\nKrA end\nasleep\nphotic 10 Hz\nBAD_x".encode()
)


def _understand(lines):
    glossary = Glossary((("KrA", "seizure"),))
    notes = read_notes([Annotation(n, n % 3, words) for n, words in enumerate(lines)], glossary)
    assert all(in_words(note.meanings) for note in notes)
    for marks_of in (annotated_seizures, possible_seizures, button_presses):
        assert all(0 <= mark.onset_s <= mark.end_s for mark in marks_of(notes, 600))
    assert all(a <= b for spans in noted_stretches(notes).causes.values() for a, b in spans)


@dataclass(frozen=True)
class Target:
    """`part` is the file that is changed, and `main` the one that is opened."""

    part: Path
    main: Path | None
    clean: bytes

    def run(self, data):
        """Raise unless the data gives a sound result or the product's own error."""
        try:
            if self.part.name == "history.json":
                read = parse_history(data)[0]
                assert parse_history(format_history(read).encode())[0] == read
                return
            if self.part.name == "diary.csv":
                assert all(count >= 0 for _, count, _ in parse_diary(data, "", True).rows)
                return
            if self.part.name == "notes.txt":
                _understand(data.decode(errors="replace").split("\n"))
                return
            if self.main is None:
                assert all(0 <= m.onset_s < 600 for m in parse_events(data, 600, START).marks)
                return
            self.part.write_bytes(data)
            recording = open_recording(self.main)
        except InputError as error:
            assert str(error).endswith((".", '."', "?")), error
            return
        assert recording.segments[0].start_s == 0
        assert np.isfinite([recording.end_s, *(n.onset_s for n in recording.annotations)]).all()
        last = len(recording.segments) - 1
        spans = [recording.span(last, c, 0, 1) for c in range(len(recording.channels))]
        assert [x.size for x in recording.read(last, spans)] == [s.end - s.first for s in spans]


def _writers():
    rows, names = np.random.default_rng(0).normal(0, 30, (2, 40)), ("Fp1", "Cz")
    notes, signals = (
        [(1, 1, "Seizure onset"), (3, 0, "P_COMMENT")],
        electrodes(rows, 10, names=names),
    )
    vendor = (rows, 10, {2: 60}, notes, names, "A1")
    status = Signal("Status", 2.0**16 * (np.arange(40) == 25), 10, limit=8_192_000)

    def nihon_kohden(folder):
        comment = b"20260304093103000000".ljust(44, b"\0") + b"words"
        (folder / "DA001.CMT").write_bytes(bytes(1065) + comment)
        return write_nihon_kohden(folder, *vendor)

    def brainvision(folder):
        with (header := write_brainvision(folder, *vendor)).open("a", encoding="utf-8") as file:
            file.write(
                "#  Name  Low Cutoff [s]  High Cutoff [Hz]\n1  Fp1  1  0.1 µV  10  20  Off\n"
            )
        return header

    return {
        ".edf": lambda f: write_edf(f / "a.edf", signals, annotations=notes, **with_gap(4, 2, 9)),
        ".bdf": lambda f: write_edf(f / "a.bdf", [*signals, status], bdf=True, variant=""),
        ".LAY": lambda folder: write_persyst(folder, *vendor),
        **dict.fromkeys((".vhdr", ".vmrk"), brainvision),
        **dict.fromkeys((".EEG", ".21E", ".PNT", ".LOG", ".CMT"), nihon_kohden),
    }


NAMES = ("events", "history", "diary", "notes", *_writers())


def target(name, folder):
    if name == "events":
        return Target(folder / "events.csv", None, TABLE)
    if name == "history":
        return Target(folder / "history.json", None, json.dumps(long_course(2)).encode())
    if name == "diary":
        return Target(folder / "diary.csv", None, DIARY)
    if name == "notes":
        return Target(folder / "notes.txt", None, NOTES)
    main = _writers()[name](folder)
    return Target(main.with_suffix(name), main, main.with_suffix(name).read_bytes())
