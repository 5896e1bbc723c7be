"""An events table beside a recording that was paused for 60 s after 100 s."""

import numpy as np
import pytest

from peclinic.eeg.formats.events_files import events_beside, read_events
from peclinic.eeg.formats.events_tables import format_events, parse_events
from peclinic.eeg.formats.events_times import BothFitError, Origin
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from tests.vendor_files import WRITERS


@pytest.fixture(params=WRITERS)
def beside(request, tmp_path):
    rows = np.random.default_rng(0).normal(0, 20, (19, 300 * 100))
    path = WRITERS[request.param](tmp_path, rows, 100, {100: 60})
    recording, table = open_recording(path), path.with_name(f"{path.stem}_events.tsv")

    def read(content, origin=None):
        table.write_text(content.replace(",", "\t"))
        events = read_events({0.0: [table]}, recording, origin)
        assert origin or events == events_beside(path, recording)
        return [(mark.onset_s, mark.end_s) for mark in events.marks]

    return read


def test_the_table_says_how_it_counts_or_only_one_way_fits(beside):
    for table, spans in {
        "onset,duration,type,sample\n200,40,sz,20000": [(260, 300)],
        "onset,duration,type,sample\n260,40,sz,20001": [(260, 300)],
        "stored time,duration,type\n200,40,sz\n60,40,sz": [(260, 300), (60, 100)],
        "elapsed time,duration,type\n200,40,sz": [(200, 240)],
        "onset,duration,type\n20,40,sz": [(20, 60)],
        # In the pause; and beyond the stored samples.
        "onset,duration,type\n130,10,sz\n200,10,sz": [(190, 200), (260, 270)],
        "onset,duration,type\n200,10,sz\n330,10,sz": [(200, 210), (330, 340)],
        "onset,type,sample\n90,seizure start,9000\n110,seizure end,11000": [(90, 170)],
        format_events([Mark(MarkKind.SEIZURE, 200, 40)]): [(200, 240)],
        "onset,duration,eventType,channels,side,confidence\n200,9,sz,T3,left,1": [(200, 209)],
    }.items():
        assert beside(table) == spans, table


@pytest.mark.parametrize("sample", ["n/a", "51200"])
def test_where_both_fit_it_asks(beside, sample):
    table = f"onset,duration,type,sample\n200,40,sz,{sample}"
    with pytest.raises(BothFitError, match='"elapsed time" or "stored time"') as asked:
        beside(table)
    assert asked.value.times_s == {Origin.ELAPSED: 200, Origin.STORED: 260}
    assert [beside(table, origin) for origin in asked.value.times_s] == [[(200, 240)], [(260, 300)]]


def test_markers_of_one_sample_pair_and_full_width_text_is_read():
    narrow = "onset\tduration\ttype\n70\t0.004\tseizure onset\n110.5\t0.004\tseizure offset\n"
    wide = "".join(chr(ord(c) + 0xFEE0) if "!" <= c <= "~" else c for c in narrow)
    for table in (narrow, wide):
        [mark] = parse_events(table.encode(), 300).marks
        assert (mark.kind, mark.onset_s, mark.end_s) == (MarkKind.SEIZURE, 70, 110.5)
