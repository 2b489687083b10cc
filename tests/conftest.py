import os
from pathlib import Path

import pytest

# numba checks no bounds unless asked. The setting also gives the kernels a cache of their own.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")


@pytest.fixture(scope="session")
def public_data():
    """The folder that holds tsplib/, cvrplib/ and suite.csv."""
    folder = os.environ.get("MTZSOLVE_DATA")
    if not folder:
        pytest.skip("set MTZSOLVE_DATA to a folder of public benchmark files")
    return Path(folder)
