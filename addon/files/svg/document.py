"""The elements of an SVG file, each with the declarations that apply to it."""

import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import TypeAlias
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from ....core.curves.tables import decoded
from ....core.errors import InputError

Style: TypeAlias = dict[str, str]

_SVG = "{http://www.w3.org/2000/svg}"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_MOST_BYTES = 200_000_000


def tag_of(element: Element) -> str:
    """An element of another namespace keeps that, and so is nothing that we know."""
    return element.tag.removeprefix(_SVG)


class Document:
    def __init__(self, data: bytes) -> None:
        self.root = _parsed(data)
        if tag_of(self.root) != "svg":
            raise InputError("It is not an SVG drawing")
        self.ids = {own.get("id"): own for own in reversed(list(self.root.iter())) if own.get("id")}
        self.parents = {child: own for own in self.root.iter() for child in own}
        matcher = cssselect2.Matcher()
        for sheet in (own for own in self.root.iter() if tag_of(own) == "style"):
            for rule in _rules(tinycss2.parse_stylesheet("".join(sheet.itertext()))):
                with suppress(cssselect2.SelectorError):  # A browser drops such a rule too.
                    for selector in cssselect2.compile_selector_list(rule.prelude):
                        matcher.add_selector(selector, _declarations(rule.content))
        self._declared: dict[Element, list[tuple[str, str]]] = {}
        for wrapper in cssselect2.ElementWrapper.from_xml_root(self.root).iter_subtree():
            element = wrapper.etree_element
            found = [
                own
                for _, _, pseudo, payload in matcher.match(wrapper)
                if not pseudo
                for own in payload
            ]
            found += _declarations(element.get("style")) if "style" in element.attrib else []
            self._declared[element] = [
                (name, value) for _, name, value in sorted(found, key=lambda own: own[0])
            ]

    def declared_for(self, element: Element) -> list[tuple[str, str]]:
        """By rising priority, of which attributes have the least."""
        return [*element.attrib.items(), *self._declared[element]]

    def named_by(self, reference: str) -> Element | None:
        """`url(#name)` or `#name`."""
        found = re.match(r"""\s*(?:url\(\s*["']?)?#([^"')]+)""", reference)
        return self.ids.get(found[1].strip()) if found else None


def href_of(element: Element) -> str:
    return element.get("href", element.get("{http://www.w3.org/1999/xlink}href", ""))


def _parsed(data: bytes) -> Element:
    try:
        if data.startswith(b"\x1f\x8b"):
            data = zlib.decompressobj(31).decompress(data, _MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise InputError(f"It is over the limit of {_MOST_BYTES // 10**6} MB")
        declared = _DECLARED.match(data)
        # Bytes in which that declaration can be read are not UTF-16, whatever it says.
        encoding = declared[1].decode().lower() if declared else "utf-16"
        text = (
            decoded(data)
            if encoding.startswith(("utf-16", "utf-32"))
            else data.decode(encoding, "replace")
        )
        return ElementTree.fromstring(text.lstrip())
    except LookupError as error:
        raise InputError(f"It declares an {error}") from error
    except (ElementTree.ParseError, zlib.error) as error:
        raise InputError(f"It is not well-formed XML: {error}") from error


def _rules(nodes: list[tinycss2.ast.Node]) -> Iterator[tinycss2.ast.QualifiedRule]:
    """Also those for any screen, but none under a condition such as a dark theme."""
    for node in nodes:
        if node.type == "qualified-rule":
            yield node
        elif node.type == "at-rule" and node.lower_at_keyword == "media" and node.content:
            media = tinycss2.serialize(node.prelude).lower().split(",")
            if any(own.strip().removeprefix("only ") in ("all", "screen") for own in media):
                yield from _rules(tinycss2.parse_rule_list(node.content))


def _declarations(text: object) -> list[tuple[bool, str, str]]:
    return [
        (
            own.important,
            own.name if own.name.startswith("--") else own.lower_name,
            tinycss2.serialize(own.value).strip(),
        )
        for own in tinycss2.parse_declaration_list(text, skip_comments=True)
        if own.type == "declaration"
    ]
