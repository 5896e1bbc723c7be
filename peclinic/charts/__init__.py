"""Altair figures and EEG drawings, shared by the screens and the PDF.

It may import `clinic` and all that it may, but not Streamlit.
"""
