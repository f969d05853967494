"""The cache and the REPL's history are trusted only where the user alone can write."""

import os

import pytest

from fuzzylp.support.cache import cache_folder, cached, why_cache_is_unused
from fuzzylp_app.repl import prompt


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A cache that holds one entry."""
    for variable in ("XDG_CACHE_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert ask(b"stored") == b"stored"
    return tmp_path / "fuzzylp"


def ask(fresh):
    return cached("k", [], lambda: fresh)


@pytest.mark.parametrize("mode", [0o770, 0o707, 0o1777])
def test_a_folder_that_others_can_write_is_left_alone(folder, mode):
    folder.chmod(mode)
    assert ask(b"fresh") == b"fresh"
    assert why_cache_is_unused().startswith(f"{folder} can be written by others")
    folder.chmod(0o755)
    assert (ask(b"fresh"), why_cache_is_unused()) == (b"stored", None)


def test_the_folder_of_another_user_is_not_read(folder, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    assert ask(b"fresh") == b"fresh"
    assert why_cache_is_unused() == f"{folder} belongs to another user"


def test_an_entry_that_others_can_write_is_made_again_whatever_the_umask(folder):
    [entry] = folder.iterdir()
    entry.chmod(0o666)
    usual = os.umask(0)
    try:
        assert [ask(b"fresh"), ask(b"later")] == [b"fresh", b"fresh"]
    finally:
        os.umask(usual)


def test_a_folder_that_cannot_be_made_is_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert why_cache_is_unused() == f"{tmp_path}/file/fuzzylp cannot be made: Not a directory"


def test_relative_folders_are_ignored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for variable in ("XDG_CACHE_HOME", "XDG_STATE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, "here")
    assert cache_folder().is_relative_to(tmp_path / "home")
    assert prompt._history().filename == tmp_path / "home/.local/state/fuzzylp/history"


@pytest.mark.parametrize("loose", [".", "history"])
def test_a_history_that_others_can_write_is_not_offered(folder, loose, capsys):
    prompt._history().store_string("p(X)")
    assert list(prompt._history().load_history_strings()) == ["p(X)"]
    (folder / loose).chmod(0o777)
    assert list(prompt._history().load_history_strings()) == []
    assert "warning: the history is not kept" in capsys.readouterr().err
