from typing import TypeAlias, final

from lxml import etree

from xpath_frontend.model.nodes import Node

# Local names in UTF-8, sorted. None is all names.
_Names: TypeAlias = tuple[bytes, ...] | None
# Its top element, the children to look in, the names to load, and those to load with all inside.
_Document: TypeAlias = tuple[etree._Element, list[etree._Element], _Names, _Names]

@final
class Selection:
    """The nodes to load, each at the index of its key.

    Unless there is one document and it is `private`, every node must have a Python object already.
    """

    def __new__(cls, documents: list[_Document], attributes: bool, private: bool) -> Selection: ...
    @property
    def deepest(self) -> int:
        """No element has more levels down to it, whether it is selected or not."""

    def __len__(self) -> int: ...
    def __getitem__(self, key: int, /) -> Node: ...
    def find(self, element: etree._Element, /) -> int | None:
        """An element's key, by a search through all."""

# What `xml_native:native_table/2` can build, by number.
offered: dict[int, Selection]
