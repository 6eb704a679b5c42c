"""The zip archive of XML parts that most kinds of workbook are."""

import posixpath
from collections.abc import Callable, Iterator
from typing import IO, NoReturn
from xml.parsers import expat
from zipfile import ZipFile

from formats.base import limits
from sscwlp.data.errors import InputError

Attributes = dict[str, str]
CHUNK = 2**18


class LocalNames(dict[str, str]):
    """Tags without their prefixes. Namespaces are passed over, as strict files differ in nothing else."""

    def __missing__(self, tag: str) -> str:
        self[tag] = tag.rpartition(":")[2]
        return self[tag]


class Package:
    """Some programs spell the names of the parts in another case, or with backslashes."""

    def __init__(self, archive: ZipFile) -> None:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.UNPACKED_BYTES:
            raise InputError(f"it unpacks to {size:,} bytes; the limit is {limits.UNPACKED_BYTES:,}")
        self._archive = archive
        self._names = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._names[part.lower()])

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], object],
        end: Callable[[str], object] | None = None,
        text: Callable[[str], object] | None = None,
    ) -> Iterator[None]:
        """Pass a part to the handlers, pausing after each chunk so the caller can take what they made."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        with self.open(part) as stream:
            while chunk := stream.read(CHUNK):
                parser.Parse(chunk)
                yield
        parser.Parse(b"", True)
        yield

    def elements(self, part: str, *wanted: str) -> Iterator[tuple[str, Attributes]]:
        """Each element with one of the `wanted` local names, and its attributes by their local names."""
        local, found = LocalNames(), list[tuple[str, Attributes]]()

        def start(tag: str, attributes: Attributes) -> None:
            if local[tag] in wanted:
                found.append((local[tag], {local[key]: value for key, value in attributes.items()}))

        for _ in self.parse(part, start):
            yield from found
            found.clear()

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to, by the link's id."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join("/", folder, link["Target"].replace("\\", "/"))).lstrip(
                    "/"
                ),
            )
            for _, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def linked(self, part: str, kind: str) -> str | None:
        """The first part of this kind that `part` refers to, if the archive has it."""
        return next((name for its, name in self.links(part).values() if its == kind and name in self), None)


def _refuse_doctype(*_: object) -> NoReturn:
    raise ValueError("a part declares a document type, which could expand without limit")
