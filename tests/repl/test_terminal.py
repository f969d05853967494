import os
import sys

import pexpect


def test_keys_history_and_ctrl_c_in_a_terminal(tmp_path):
    (tmp_path / "p.fpl").write_text("likes(ana) with 0.4. likes(ben) with 0.9. loop <- loop.")
    environment = {"XDG_STATE_HOME": str(tmp_path), "PROMPT_TOOLKIT_NO_CPR": "1", "TERM": "xterm"}
    arguments = ["-m", "fuzzylp_app", "repl", str(tmp_path / "p.fpl")]
    with pexpect.spawn(sys.executable, arguments, env=os.environ | environment) as terminal:

        def press(keys, then):
            terminal.expect_exact("?-")
            terminal.send(keys)
            terminal.expect_exact(then)

        press("likes(X)\r", "X = ana")
        press(";", "X = ben")
        press("{upcase_atom(started, A), writeln(A)} loop\r", "STARTED")
        terminal.sendintr()
        terminal.expect_exact("interrupted")
        press("likes(Y)\r", "Y = ana")
        press("\x04", pexpect.EOF)
    assert terminal.exitstatus == 0
    assert "+likes(Y)" in (tmp_path / "fuzzylp" / "history").read_text()
