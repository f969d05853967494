"""Reading a session's lines from a terminal."""

import os

from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.filters import Condition
from prompt_toolkit.formatted_text import FormattedText
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from fuzzylp.support.user_folders import prepare, require_private, user_folder
from fuzzylp_app.repl.completion import SessionCompleter
from fuzzylp_app.repl.session import Session
from fuzzylp_app.support import status

_MORE = FormattedText([("fg:ansibrightblack", "; for the next answer, :all for the rest")])


def converse(session: Session) -> None:
    """Prompt until `:quit` or Ctrl-D. Ctrl-C drops the line, or stops the goal that is running."""
    keys = KeyBindings()
    prompt: PromptSession[str] = PromptSession(
        "?- ",
        history=_history(),
        auto_suggest=AutoSuggestFromHistory(),
        completer=SessionCompleter(session),
        complete_while_typing=False,
        key_bindings=keys,
        placeholder=lambda: _MORE if session.has_open_goal and not get_app().is_done else "",
    )

    @keys.add(";", filter=Condition(lambda: not prompt.default_buffer.text))
    def next_answer(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(";")
        event.app.exit(result=";")

    print("Type a goal, or :help. Tab completes, and Ctrl-D leaves.")
    while not session.is_over:
        try:
            session.execute(prompt.prompt())
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _history() -> History:
    """The lines of earlier sessions. They are offered as goals, so only the user may write them."""
    try:
        prepare(folder := user_folder("XDG_STATE_HOME", ".local/state"))
        path = folder / "history"
        path.touch(0o600)
        with path.open("ab") as file:
            require_private(path, os.fstat(file.fileno()))
    except (OSError, RuntimeError) as error:
        status.warn(f"the history is not kept: {error}")
        return InMemoryHistory()
    return FileHistory(path)
