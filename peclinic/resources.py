"""Where the files that ship beside the code are, in a checkout and in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_HOME = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

APP = _HOME / "app.py"
PAGES = _HOME / "pages"
MODELS = _HOME / "models"
