"""A first pass over XML, which refuses entities and deep nesting before any tree is built."""

from typing import Any
from xml.parsers import expat

from . import limits
from .limits import ReadError


def check(document: bytes | str) -> None:
    """Raise a ``ReadError`` unless the document is well formed, plain and shallow."""
    parser, depth = expat.ParserCreate(), 0

    def entity(*declaration: Any) -> None:
        raise ReadError(
            f"line {parser.CurrentLineNumber} declares an XML entity, and those are never "
            "expanded. Remove the DOCTYPE, or export the file afresh."
        )

    def start(name: str, attributes: Any) -> None:
        nonlocal depth
        depth += 1
        limits.check_depth(depth, parser.CurrentLineNumber)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1

    parser.EntityDeclHandler = entity
    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise ReadError(
            f"line {error.lineno} is not valid XML ({cause}). Export it afresh."
        ) from None
