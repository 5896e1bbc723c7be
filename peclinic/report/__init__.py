"""The three documents, as PDF, as text and as FHIR.

It may import `charts` and all that they may, but not Streamlit.
"""
