"""What the canvas is sent."""

import base64
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from peclinic.analysis.envelopes import envelope
from peclinic.analysis.studies import Study
from peclinic.charts.conditions import Part, strip_key, strip_parts
from peclinic.charts.eeg_page import TRACE_COLOURS
from peclinic.charts.time_axis import clock_ms
from peclinic.classifiers.detections import EventKind
from peclinic.eeg.display_pages import CHOICES, ECG_REDUCTION, MONTAGES, Run, View, read_page
from peclinic.eeg.marks import DRAWN, EXCLUDING, MarkKind
from peclinic.eeg.seconds import Span
from peclinic.errors import InputError
from peclinic.findings.events import Verdict
from peclinic.findings.recording import RecordingReview

_GREY = (*EXCLUDING, MarkKind.NOT_SEIZURE, MarkKind.NOT_DISCHARGE, MarkKind.NOT_SPIKE)
_STRIP_BINS = 700
_MOST_STRIP_MARKS = 1000
# The pages on either side come along, so that turning to them waits for nothing.
_PAGES_AROUND = 1


def about_recording(
    study: Study, found: RecordingReview | None, own_montages: Mapping[str, str]
) -> dict[str, Any]:
    """What stays the same from page to page."""
    recording = study.recording
    notes = study.recording.annotations
    montages = [(kind.value, kind.title) for kind in MONTAGES]
    montages += [(pairs, name) for name, pairs in own_montages.items()]
    return {
        "end_s": recording.end_s,
        "segments": [(segment.start_s, segment.end_s) for segment in recording.segments],
        "clock_s": recording.wall_clock and clock_ms(recording.wall_clock) / 1000,
        "strip": _strip(study) if found else [],
        "states": _states(found, (0, recording.end_s)),
        "states_key": list(strip_key(found.conditions).values())
        if found and found.conditions
        else [],
        "strip_marks": [
            (m.onset_s, m.end_s, m.kind in _GREY) for m in study.marks[:_MOST_STRIP_MARKS]
        ],
        "strip_notes": [note.onset_s for note in notes[:: len(notes) // _MOST_STRIP_MARKS + 1]],
        "choices": {"montage": montages, **CHOICES},
        "kinds": [kind.value for kind in DRAWN],
    }


def _states(found: RecordingReview | None, span: Span) -> list[Part]:
    return strip_parts(found.conditions, span, _STRIP_BINS) if found and found.conditions else []


def _detected(found: RecordingReview | None) -> list[tuple[float, float, str]]:
    waiting = (e for kind in EventKind if found for e in found.events(kind, Verdict.UNREVIEWED))
    return [(*event.span, f"{event.kind.capitalize()}?") for event in waiting]


def _strip(study: Study) -> list[list[float]]:
    """Start, end, and the lowest and highest PE of any channel, for each usable bin."""
    try:
        bins = envelope(study.trend(), _STRIP_BINS)
    except InputError:
        return []
    rows = np.column_stack(
        [bins.start_s, bins.end_s, np.fmin.reduce(bins.low), np.fmax.reduce(bins.high)]
    )
    usable: list[list[float]] = rows[~np.isnan(rows[:, 2])].round(3).tolist()
    return usable


def _packed(run: Run) -> dict[str, Any]:
    """16-bit samples, with the µV of one step for each row."""
    steps = np.maximum(np.abs(run.samples).max(axis=1), 1) / 32_000
    digits = np.rint(run.samples / steps[:, None]).astype("<i2")
    samples = base64.b64encode(digits.tobytes()).decode()
    return {"start_s": run.start_s, "steps": steps.tolist(), "samples": samples}


def stretch_around(
    study: Study, view: View, found: RecordingReview | None = None
) -> dict[str, Any]:
    start_s = view.start_s - _PAGES_AROUND * view.page_s
    end_s = view.start_s + (_PAGES_AROUND + 1) * view.page_s
    page = read_page(study.recording, view, start_s, end_s, study.excluded_electrodes)
    return {
        "view": asdict(view),
        "start_s": start_s,
        "end_s": end_s,
        "rate_hz": page.rate_hz,
        "notes": page.notes,
        "drawn_montage": next(
            (k.value for k in MONTAGES if k.title == page.montage_title), view.montage
        ),
        "traces": [
            {
                "name": trace.name,
                "colour": TRACE_COLOURS[trace.group],
                "reduction": ECG_REDUCTION if trace.group == "ecg" else 1,
                "excluded": not study.excluded_electrodes.isdisjoint(trace.name.split("-")),
            }
            for trace in page.traces
        ],
        "runs": [_packed(run) for run in page.runs],
        "faults": [(f.row, f.start_s, f.end_s, f.quality.words) for f in page.faults],
        "states": _states(found, (start_s, end_s)),
        "detected": [each for each in _detected(found) if each[0] <= end_s and each[1] >= start_s],
        "marks": [
            (mark.onset_s, mark.end_s, mark.caption, mark.kind in _GREY)
            for mark in study.marks
            if mark.onset_s <= end_s and mark.end_s >= start_s
        ],
        "annotations": [
            (note.onset_s, note.onset_s + note.duration_s, note.text)
            for note in study.recording.annotations
            if note.onset_s <= end_s and note.onset_s + note.duration_s >= start_s
        ],
    }
