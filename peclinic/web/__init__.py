"""The Streamlit side: server, navigation, shared widgets and the EEG canvas."""
