"""Where the dashboard's own files and the user's stored work live."""

import os
from pathlib import Path

from platformdirs import user_data_path


def app_folder() -> Path:
    """The folder with app.py and sample_data: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "_app" if (package / "_app").is_dir() else package.parent


def data_folder() -> Path:
    return Path(os.environ.get("FISHIDX_DATA") or user_data_path("fishidx", appauthor=False))
