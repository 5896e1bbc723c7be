"""The entry point: `streamlit run app.py`.

The script that draws the pages lives inside the package. Beside a `pages/` folder, Streamlit
would serve each page by its file name and skip whatever that script checks.
"""

import streamlit as st

from peclinic.web import server

app = st.App(
    server.SCRIPT,
    routes=server.configure(),
    middleware=server.MIDDLEWARE,
    lifespan=server.lifespan,
    on_script_error=server.show_failure,
)
