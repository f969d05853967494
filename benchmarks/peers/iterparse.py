"""Reading a file in little memory, and asking nothing of it: iterparse.py FILE."""

import sys

from lxml import etree


def main(file: str) -> None:
    for _, book in etree.iterparse(file, tag="book"):
        book.clear()
        while book.getprevious() is not None:
            del book.getparent()[0]  # type: ignore[union-attr]


if __name__ == "__main__":
    main(sys.argv[1])
