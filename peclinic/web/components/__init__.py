"""Parts that several screens use, with plain JavaScript where Streamlit's widgets cannot do.

It may import `web.session` and `web.server`.
"""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


@cache
def component(name: str, *scripts: str) -> Any:
    """From `name.html`, `name.js` and, unless it takes the page's styles, `name.css`.

    `scripts` names further ones that it uses.
    """
    paths = (Path(__file__).with_name(f"{name}.{kind}") for kind in ("html", "css", "js"))
    parts = {path.suffix[1:]: path.read_text("utf-8") for path in paths if path.exists()}
    for script in scripts:
        parts["js"] += Path(__file__).with_name(f"{script}.js").read_text("utf-8")
    return st.components.v2.component(name, isolate_styles="css" in parts, **parts)
