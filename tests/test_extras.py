import sys

import pytest

from mtzsolve import InputError
from mtzsolve.extras import require_extra


@pytest.mark.parametrize(("extra", "package"), [("plot", "matplotlib"), ("cluster", "distributed")])
def test_a_missing_extra_gives_the_install_command(monkeypatch, extra, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"--it needs the {extra} extra.*pip install {package}"):
        require_extra(extra, "--it")
