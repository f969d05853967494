import random

import pytest


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    """A folder of 150 small documents, whose answers tie often, within files and between them."""
    folder, chance = tmp_path_factory.mktemp("library"), random.Random(1)
    words = ["fuzzy", "logic", "query", "tree"]
    for number in range(150):
        books = "".join(
            f'<book year="{chance.randint(1, 4)}">'
            f"<title>{' '.join(chance.sample(words, 2))}</title>"
            + chance.choice(["", "<note>tree</note>", "<more><note>logic</note></more>"])
            + "</book>"
            for _ in range(chance.randint(0, 4))
        )
        (folder / f"{number:03}.xml").write_text(f"<shelf>{books}</shelf>")
    return folder
