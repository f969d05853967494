"""The installed wheel, with an empty PATH, in a folder whose name is not ASCII."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import httpx
import pytest

from fuzzylp_app.main import COMMANDS
from tests.cli.processes import PATIENCE, started

EXAMPLES = Path(__file__).parents[2] / "examples"
FIGURE = EXAMPLES / "fig3.fpl"
USES = {
    "run": [FIGURE, "-g", "p(X)"],
    "compile": [FIGURE],
    "trace": [FIGURE, "-g", "p(X)"],
    "lattice": ["check", "unit"],
    "examples": [],
    "tune": [EXAMPLES / "spam.fpl", EXAMPLES / "spam.tests"],
    "learn": [EXAMPLES / "ripe.fpl", f"ripe={EXAMPLES / 'melons.csv'}"],
    "unfold": [EXAMPLES / "films.fpl", "2"],
    "xpath": ["//price", EXAMPLES / "hotels.xml", EXAMPLES / "bib.xml", "--jobs", "2"],
    "xquery": ["-f", EXAMPLES / "young_students.xq", "--labels", EXAMPLES / "labels.toml"],
    "search": ["professor 8000", EXAMPLES / "course.xml"],
    "match": ["<car><maker><address>VA</address></maker></car>", EXAMPLES / "car.xml"],
    "completion": ["zsh"],
}
ANSWER = (
    "from fuzzylp import Program; print(*(a.degree for a in Program('p with 0.5.').query('p')))"
)


@pytest.mark.parametrize("name", sorted({*COMMANDS} - {"repl", "serve", "doctor"}))
def test_a_command_prints_what_it_prints_in_the_checkout(installed, cli, name):
    status, out, err = installed.run("fuzzylp", name, *USES[name])
    wanted = cli(name, *USES[name])
    assert (status, out, err) == (0, wanted.out, wanted.err)


def test_the_repl_answers(installed):
    command = [installed.venv / "bin" / "fuzzylp", "repl", FIGURE]
    with started(command=command, stdin=subprocess.PIPE, **installed.options()) as repl:
        out, _ = repl.communicate(b"p(X).\n", timeout=PATIENCE)
    assert b"0.776" in out


def test_the_playground_answers(installed):
    command = [installed.venv / "bin" / "fuzzylp", "serve", "--port", "0"]
    with started(command=command, **installed.options()) as server:
        url = re.search(r"http://\S+", server.stdout.readline().decode()).group()
        with httpx.Client(base_url=url, timeout=PATIENCE, trust_env=False) as client:
            assert "<html" in client.get("").text
            reply = client.post("api/answers", json={"program": FIGURE.read_text(), "goal": "p(X)"})
    assert "0.776" in reply.text


def test_doctor_names_the_bundled_prolog(installed):
    status, out, _ = installed.run("fuzzylp", "doctor")
    assert status == 0
    assert f"bundled with fuzzylp, in {installed.bundle}\n" in out
    assert re.search(r"janus-swi +\d[\d.]+, bundled", out)
    assert "checkout" not in out


def test_the_wheel_carries_the_modules_in_c(installed):
    assert re.search(r"XML loader +native\n", installed.run("fuzzylp", "doctor")[1])
    assert installed.run("python", "-c", "import xpath_frontend.model._shortcuts") == (0, "", "")


@pytest.mark.parametrize("utf8_mode", ["0", "1"])
def test_it_starts_under_the_c_locale(installed, utf8_mode):
    arguments = ["xpath", "//hotel/@name", EXAMPLES / "hotels.xml"]
    status, out, err = installed.run("fuzzylp", *arguments, LC_ALL="C", PYTHONUTF8=utf8_mode)
    assert (status, err) == (0, "")
    assert "Melia" in out


def test_libraries_written_in_c_load_from_the_wheel_alone(installed):
    code = """
from pathlib import Path
from fuzzylp.bridge import engine
engine.start()
import janus_swi
for name in "sgml crypt zlib sha unicode socket process uuid clpfd chr semweb/rdf_db".split():
    assert janus_swi.query_once(f"use_module(library({name}), [])")["truth"]
print(janus_swi.query_once("xml_quote_cdata('<', X), Y is 7**50"))
print(Path("/proc/self/maps").read_text())
"""
    status, out, err = installed.run("python", "-c", code)
    assert (status, err) == (0, "")
    assert "&lt;" in out and str(7**50) in out
    mapped = set(re.findall(r"/.*/(?:libswipl|libgmp|sgml2pl).*", out))
    assert len(mapped) == 3
    assert all(Path(file).is_relative_to(installed.venv) for file in mapped)


def test_compiled_libraries_are_used_in_whatever_order_they_were_installed(installed, tmp_path):
    bundle = shutil.copytree(installed.bundle, tmp_path / installed.bundle.name)
    shutil.copytree(installed.bundle.with_name("fuzzylp.libs"), tmp_path / "fuzzylp.libs")
    compiled = {file: file.stat().st_ino for file in bundle.rglob("*.qlf")}
    for file in compiled:
        os.utime(file, (0, 0))
    for source in ("janus_swi/janus.pl", "library/lists.pl", "library/apply.pl"):
        with (bundle / source).open("a") as text:
            text.write(':- writeln("read from the source").\n')
    assert installed.run("python", "-c", ANSWER, PYTHONPATH=str(tmp_path)) == (0, "0.5\n", "")
    assert {file: file.stat().st_ino for file in bundle.rglob("*.qlf")} == compiled
    assert (bundle / "library" / "lists.qlf").stat().st_mtime > 0


def test_the_wheel_is_manylinux_and_claims_only_our_own_names(installed):
    names = ZipFile(installed.wheel).namelist()
    assert re.search(r"-cp3\d+-cp3\d+t?-(many|musl)linux", installed.wheel.name)
    assert {name.partition("/")[0] for name in names if ".dist-info/" not in name} == {
        "_fuzzylp_swipl",
        "fuzzylp",
        "fuzzylp.libs",
        "fuzzylp_app",
        "xpath_frontend",
    }
    assert installed.run("pip", "show", "janus-swi")[0] == 1


def test_the_wheel_carries_licences_and_a_source_offer(installed):
    with ZipFile(installed.wheel) as wheel:
        names = [name for name in wheel.namelist() if "/licenses/bundled/" in name]
        texts = {name.partition("/bundled/")[2]: wheel.read(name).decode() for name in names}
        libraries = [name for name in wheel.namelist() if name.startswith("fuzzylp.libs/lib")]

    def licence_of(component):
        return "".join(text for name, text in texts.items() if component in name.split("/")[0])

    assert "Redistribution and use" in licence_of("janus")
    assert "Redistribution and use" in licence_of("swi-prolog")
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in licence_of("gmp")
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in licence_of("crypt")
    assert texts["NOTICE"].count("Source: ") >= len(libraries) + 2
    assert "Source offer" in texts["NOTICE"]
    assert "no licence was found" not in texts["NOTICE"]


@pytest.fixture(scope="module")
def own_janus(tmp_path_factory):
    """A folder with janus-swi as a user would install it, and the variables that it needs."""
    swipl = shutil.which("swipl", path=Path(sys.prefix, "swipl/bin")) or shutil.which("swipl")
    if swipl is None:
        pytest.skip("there is no swipl program")
    folder = tmp_path_factory.mktemp("janus")
    install = [sys.executable, "-m", "pip", "install", "--no-cache-dir", "--target", folder]
    subprocess.run([*install, "janus-swi"], env=os.environ | {"SWIPL": swipl}, check=True)
    ask = [swipl, "-g", "current_prolog_flag(home, H), write(H)", "-t", "halt"]
    home = subprocess.check_output(ask, text=True)
    return {"PYTHONPATH": str(folder), "SWI_HOME_DIR": home, "LC_ALL": "C.UTF-8"}


def test_one_prolog_serves_us_and_the_users_janus_in_either_order(installed, own_janus):
    use_janus = "import janus_swi; janus_swi.query_once('assertz(mine(42))')"
    report = """
print(janus_swi.query_once("mine(X)")["X"])
print(janus_swi.query_once("current_prolog_flag(home, H)")["H"])
print(len({line.split("/", 1)[1] for line in open("/proc/self/maps") if "libswipl" in line}))
"""
    for steps, home in (
        ([use_janus, ANSWER], own_janus["SWI_HOME_DIR"]),
        ([ANSWER, use_janus], installed.bundle),
    ):
        outcome = installed.run("python", "-c", "\n".join([*steps, report]), **own_janus)
        assert outcome == (0, f"0.5\n42\n{home}\n1\n", "")


def test_the_native_loader_serves_the_users_janus(installed, own_janus):
    code = """
import janus_swi
from xpath_frontend import Document
from xpath_frontend.store.native import why_unavailable
print(why_unavailable(), Document.from_string("<a><b>x</b></a>").xpath("//b[. = 'x']")[0].path)
"""
    assert installed.run("python", "-c", code, **own_janus) == (0, "None /a/b\n", "")
