"""The command where the locale is bare, or SWI-Prolog is missing or unfit."""

import os
import shutil
import subprocess
import sys
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

from fuzzylp_app.main import COMMANDS
from tests.cli.processes import finished

C_LOCALE = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}


def test_xml_is_utf8_in_and_out_under_the_c_locale(tmp_path):
    path = tmp_path / "año.xml"
    path.write_text("<r><año>東京</año></r>", encoding="utf-8")
    status, out, err = finished("xpath", "//año[.='東京']", path, "--format", "csv", env=C_LOCALE)
    assert (status, err) == (0, "")
    assert f"1.0,año,東京,/r/año,{path},1" in out


def test_rules_are_utf8_in_and_out_under_the_c_locale(tmp_path):
    (tmp_path / "p.fpl").write_text("city(año, '東京').\n", encoding="utf-8")
    status, out, err = finished("run", tmp_path / "p.fpl", "-g", "city(año, X)", env=C_LOCALE)
    assert (status, err) == (0, "")
    assert "東京" in out


@pytest.fixture
def with_janus(tmp_path):
    """An environment whose janus-swi has no extension, or one that links to a stand-in Prolog."""

    def environment(extension=None, version=None, bundled=True):
        package = tmp_path / ("_fuzzylp_swipl" if bundled else "") / "janus_swi"
        package.mkdir(parents=True)
        if bundled:
            (package.parent / "__init__.py").touch()
        else:
            hide_bundle = "import sys; sys.modules['_fuzzylp_swipl'] = None"
            (tmp_path / "sitecustomize.py").write_text(hide_bundle)
        (package / "__init__.py").write_text("import os; os.abort()")
        library = package / f"_swipl{EXTENSION_SUFFIXES[0]}"
        if extension is not None:
            library.write_bytes(extension)
        if version is not None:
            if not shutil.which("cc"):
                pytest.skip("there is no C compiler to build a stand-in for SWI-Prolog")
            code = f"unsigned PL_version_info(int which) {{ return {version}; }}"
            build = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", library]
            subprocess.run(build, input=code, text=True, check=True)
        return os.environ | {"PYTHONPATH": str(tmp_path), "SWI_HOME_DIR": ""}

    return environment


def test_help_and_version_need_no_prolog(with_janus):
    env = with_janus()
    status, out, _ = finished("--help", env=env)
    assert status == 0
    assert all(f"  {name} " in out for name in COMMANDS)
    version = metadata.version("fuzzylp")
    assert finished("--version", env=env) == (0, f"fuzzylp, version {version}\n", "")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    outcome = cli(name, "--help")
    assert (outcome.status, outcome.out.split()[:3]) == (0, ["Usage:", "fuzzylp", name])


def test_a_mistyped_command_or_option_is_an_error(cli):
    assert (cli("xpth").status, cli("xpath", "--tp").status, cli().status) == (2, 2, 2)
    assert "xpath" in cli("xpth").err


@pytest.mark.skipif(sys.platform == "win32", reason="janus finds SWI-Prolog by itself on Windows")
@pytest.mark.parametrize(
    ("janus", "cause"),
    [
        ({}, "janus-swi is not installed"),
        ({"extension": b"not a library"}, "missing or too old"),
        ({"version": 90004}, "SWI-Prolog 9.0.4"),
        ({"version": 90209}, "is incomplete"),
    ],
)
@pytest.mark.parametrize(
    ("bundled", "advice"), [(True, "Install fuzzylp again"), (False, "--no-cache-dir janus-swi")]
)
def test_an_unfit_prolog_gives_advice_once_and_no_abort(
    with_janus, root, janus, cause, bundled, advice
):
    env, hotels = with_janus(**janus, bundled=bundled), root / "examples" / "hotels.xml"
    for arguments in (["xpath", "//hotel", hotels, hotels], ["doctor"]):
        status, _, err = finished(*arguments, env=env)
        assert (status, err.count(cause)) == (2, 1)
        assert advice in err
        assert "checkout" not in err
        assert "Traceback" not in err


def test_a_stray_swi_home_dir_does_no_harm(root, tmp_path):
    env = os.environ | {"SWI_HOME_DIR": str(tmp_path)}
    assert finished("xpath", "//hotel", root / "examples" / "hotels.xml", env=env)[0] == 0


def test_doctor_shows_what_it_found(cli):
    outcome = cli("doctor")
    found = dict(line.split(maxsplit=1) for line in outcome.out.splitlines())
    assert (outcome.status, found["lxml"]) == (0, metadata.version("lxml"))
    assert int(found["SWI-Prolog"].split(".")[0]) >= 9


def test_a_plain_query_imports_nothing_for_rarer_work(root):
    command = [sys.executable, "-X", "importtime", "-m", "fuzzylp_app"]
    status, _, err = finished("xpath", "//hotel", root / "examples" / "hotels.xml", command=command)
    imported = {line.rpartition("|")[2].strip() for line in err.splitlines()}
    rare = {"rich", "rapidfuzz", "multiprocessing", "distributed", "xpath_frontend.debugger"}
    assert status == 0
    assert "lxml" in imported
    assert not imported & rare
