from importlib import import_module

import pytest

from fuzzylp.support.moved import NEW_NAMES


@pytest.mark.parametrize(("old", "new"), NEW_NAMES.items())
def test_an_old_name_imports_the_module_itself(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(new).__name__ == new
