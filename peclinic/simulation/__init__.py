"""Generated EEG for the demo, the tests and the benchmarks. It supports no claim of accuracy.

It may import `eeg`.
"""
