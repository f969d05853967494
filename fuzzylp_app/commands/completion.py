"""`fuzzylp completion`: the script that makes a shell complete commands, options and files."""

import click

from fuzzylp_app.support import status


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def command(shell: str) -> int:
    """Print the script for tab completion in a shell.

    \b
    bash, in ~/.bashrc:  eval "$(fuzzylp completion bash)"
    zsh, in ~/.zshrc:    eval "$(fuzzylp completion zsh)"
    fish, once:          fuzzylp completion fish > ~/.config/fish/completions/fuzzylp.fish
    """
    from click.shell_completion import get_completion_class

    completion = get_completion_class(shell)
    assert completion is not None
    root = click.get_current_context().find_root().command
    click.echo(completion(root, {}, "fuzzylp", "_FUZZYLP_COMPLETE").source())
    return status.FOUND
