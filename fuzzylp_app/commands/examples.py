"""`fuzzylp examples`: the shipped examples, for those who have no checkout."""

import re
from pathlib import Path

import click

from fuzzylp.errors import InputError, Place
from fuzzylp.support.resources import resource
from fuzzylp_app.support import status

_TITLE = re.compile(r"\A(?:<\?xml.*\n)?(?:%|#|<!--|\(:) *(.*?) *(?:-->|:\))?$", re.MULTILINE)


@click.command("examples")
@click.argument("folder", required=False, type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path | None) -> int:
    """List the example files, or copy them into FOLDER. No file is written over.

    \b
    The tutorials expect them here:
      fuzzylp examples examples
    """
    shipped = resource("fuzzylp_app.examples").iterdir()
    files = sorted(file for file in shipped if file.is_file() and file.suffix != ".py")
    if folder is None:
        for file in files:
            title = _TITLE.match(file.read_text(encoding="utf-8"))
            click.echo(f"{file.name:<20}{title[1] if title else ''}".rstrip())
        return status.FOUND
    try:
        folder.mkdir(parents=True, exist_ok=True)
        copied = sum(_copied(file, folder / file.name) for file in files)
    except OSError as error:
        place = Place(str(error.filename or folder))
        raise InputError(f"cannot write here: {error.strerror}", place) from None
    click.echo(f"copied {copied} of {len(files)} files into {folder}")
    return status.FOUND


def _copied(file: Path, copy: Path) -> bool:
    try:
        with copy.open("xb") as out:
            out.write(file.read_bytes())
    except FileExistsError:
        if not copy.is_file() or copy.read_bytes() != file.read_bytes():
            status.warn(f"{copy} differs from the example, and was left as it is")
        return False
    return True
