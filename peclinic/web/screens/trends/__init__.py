"""The parts of the Trends screen.

It may import what `web.screens` may.
"""
