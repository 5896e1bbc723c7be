"""The parts of the Discharges screen.

It may import `web.components`, `web.session` and `web.server`.
"""
