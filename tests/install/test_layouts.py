"""Finding SWI-Prolog's home from its library, in the layouts that its CMake files can install."""

import os

import pytest

from fuzzylp.bridge import swipl
from fuzzylp.errors import PrologUnavailableError

FRAMEWORK = "Library/Frameworks/swipl.framework/Versions/A"
APPLICATION = "SWI-Prolog.app/Contents"


def make_home(home):
    home.mkdir(parents=True)
    (home / "boot.prc").touch()
    return home


@pytest.mark.parametrize(
    ("library", "home"),
    [
        ("lib/swipl/lib/x86_64-linux/libswipl.so.10", "lib/swipl"),
        ("lib/swipl-10.1.8/lib/x86_64-linux/libswipl.so.10", "lib/swipl-10.1.8"),
        ("lib/libswipl.so.10", "lib/swipl-10.1.8"),
        ("lib/x86_64-linux-gnu/libswipl.so.10", "lib/swipl-10.1.8"),
        ("lib64/libswipl.so.10", "lib/swipl-10.1.8"),
        ("lib/libswipl.so.10", "lib/swi-prolog"),
        ("lib/x86_64-linux-gnu/libswipl.so.10", "lib/swipl"),
        (f"{FRAMEWORK}/swipl", f"{FRAMEWORK}/Resources/swipl"),
        (f"{APPLICATION}/Frameworks/libswipl.dylib", f"{APPLICATION}/Resources/swipl"),
    ],
)
def test_the_home_is_found(tmp_path, library, home):
    wanted = make_home(tmp_path / home)
    assert swipl.home_of(tmp_path / library, 100108) == wanted


def test_the_home_of_another_release_is_not_taken(tmp_path, monkeypatch):
    monkeypatch.delenv("SWI_HOME_DIR", raising=False)
    make_home(tmp_path / "lib" / "swipl-9.2.9")
    with pytest.raises(PrologUnavailableError, match="is incomplete"):
        swipl.home_of(tmp_path / "lib" / "libswipl.so.10", 100108)


def test_a_path_that_is_not_utf8_is_refused():
    with pytest.raises(PrologUnavailableError, match="a path that is UTF-8"):
        swipl.as_prolog_path(os.fsdecode(b"/a\xf1o"))
