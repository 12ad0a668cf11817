import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in ("browser", "pages"):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    """No test may touch the user's real rooms."""
    monkeypatch.setenv("FISHIDX_DATA", str(tmp_path / "data"))
