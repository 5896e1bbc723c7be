"""The EEG canvas: a Streamlit component in plain JavaScript, without a build step."""
