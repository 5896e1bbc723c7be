"""The Streamlit app: `server`, `session`, `components` and `screens`, and `main`, its script.

It may import everything but `cli`, and is the only package that imports Streamlit.
"""
