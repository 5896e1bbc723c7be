"""The parts of the Report screen.

It may import `web.components`, `web.session` and `web.server`.
"""
