"""Small pieces of plain JavaScript, for what Streamlit's own widgets cannot do."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def component(name: str) -> Any:
    """From the files `name.html`, `name.css` and `name.js` in this folder."""
    here = Path(__file__).parent
    parts = {kind: (here / f"{name}.{kind}").read_text("utf-8") for kind in ("html", "css", "js")}
    return st.components.v2.component(name, **parts)  # type: ignore[arg-type]
