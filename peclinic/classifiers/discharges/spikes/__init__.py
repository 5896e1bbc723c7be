"""Single spikes and sharp waves: finding them, grouping them, and searching for more like one.

It may import the rest of `classifiers.discharges`, and `classifiers.conditions`.
"""
