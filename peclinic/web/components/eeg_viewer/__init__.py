"""The EEG canvas: a Streamlit component in plain JavaScript, without a build step.

It may import the rest of `web.components`, `web.session` and `web.server`.
"""
