"""Files in and out: recordings behind `reading.open_recording`, events tables and EDF+ export.

It may import the rest of `eeg`, which never imports this package.
"""
