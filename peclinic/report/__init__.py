"""The PDF summary.

It may import `charts` and all that they may, but not Streamlit.
"""
