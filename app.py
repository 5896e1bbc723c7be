"""The entry point: `streamlit run app.py`.

The script that draws the pages lives inside the package. Beside a `pages/` folder, Streamlit
would serve each page by its file name and skip whatever that script checks.
"""

import streamlit as st

from peclinic.web.components.widgets import show_failure
from peclinic.web.server import start

app = st.App(
    start.SCRIPT,
    routes=start.configure(),
    middleware=start.MIDDLEWARE,
    lifespan=start.lifespan,
    on_script_error=show_failure,
)
