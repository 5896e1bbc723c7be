"""The parts of the Patients screen.

It may import what `web.screens` may.
"""
