def test_the_examples_are_listed_with_their_titles(cli):
    lines = cli("examples").out.splitlines()
    assert "shop.xml            A made-up kitchen shop." in lines
    assert not any(".py" in line.split()[0] for line in lines)


def test_they_are_copied_but_never_over_a_file(cli, tmp_path, root):
    folder = tmp_path / "new" / "examples"
    assert cli("examples", folder).status == 0
    shipped = {each.name for each in (root / "examples").glob("*.*")} - {"__init__.py"}
    assert {each.name for each in folder.iterdir()} == shipped
    (folder / "weekend.fpl").write_text("mine.")
    (folder / "shop.xml").unlink()
    again = cli("examples", folder)
    assert again.out == f"copied 1 of {len(shipped)} files into {folder}\n"
    assert again.err.count("warning") == 1
    assert (folder / "weekend.fpl").read_text() == "mine."


def test_a_folder_that_cannot_be_made_is_an_error(cli, tmp_path):
    (tmp_path / "file").touch()
    outcome = cli("examples", tmp_path / "file" / "below")
    assert outcome.status == 2
    assert "Not a directory" in outcome.err
