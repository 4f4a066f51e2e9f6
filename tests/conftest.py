import os

import pytest
from hypothesis import settings

from tests.shops import SHARED

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's matrices and sheets, which lies beside the checkout."""
    if not SHARED.is_dir():
        missing = pytest.fail if os.environ.get("CELLSTUDIO_NEED_SHARED") else pytest.skip
        missing("needs the benchmark matrices and public sheets in ../shared")
    return SHARED
