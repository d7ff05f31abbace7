"""Both kinds of file are nested blocks `WORDS { ... }` that hold statements `WORDS ;`."""

import re
from dataclasses import dataclass, field

from ..._base.errors import shorten
from ..tables.place import Place
from ..tables.source import Source

Statement = tuple[int, list[str]]  # its line, and its words

_TEXT_OR_COMMENT = re.compile(r"\|[^|]*\||#[^\n]*")
_PIECE = re.compile(r"\s*([^{};]*)([{};]|\Z)")


@dataclass
class Block:
    line: int
    words: list[str]
    statements: list[Statement] = field(default_factory=list)
    blocks: list["Block"] = field(default_factory=list)


def is_of_type(start: str, kind: str) -> bool:
    return re.search(rf"(?m)^\s*FORMAT\s*\{{[^}}]*\bTYPE\s+{kind}\b", start) is not None


def sections(source: Source, known: tuple[str, ...], spaces: str = "(),") -> dict[str, Block]:
    """Return the outermost blocks by name. One that the file lacks is empty. The marks in `spaces`
    only separate words."""
    place, found = source.place, {}
    root = _parse(place, "".join(source.lines()), spaces)
    for line, words in root.statements:
        raise place.error(line, f"{shorten(' '.join(words))} stands outside any section")
    for block in root.blocks:
        name = " ".join(block.words)
        if name in found:
            raise place.error(block.line, f"a second section {shorten(name)}")
        if name not in known:
            place.warn(block.line, f"not used: the section {shorten(name)}")
        found[name] = block
    return {name: found.get(name, Block(0, [name])) for name in known}


def _parse(place: Place, text: str, spaces: str) -> Block:
    text = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    text = text.translate(str.maketrans(spaces, " " * len(spaces)))
    open_blocks, line, counted = [Block(0, [])], 1, 0
    for piece in _PIECE.finditer(text):
        line += text.count("\n", counted, piece.start(1))
        counted, words, mark = piece.start(1), piece[1].split(), piece[2]
        if mark == "{":
            open_blocks[-1].blocks.append(block := Block(line, words))
            open_blocks.append(block)
        elif words:
            open_blocks[-1].statements.append((line, words))
        if mark == "}":
            if len(open_blocks) == 1:
                raise place.error(line, "this brace closes nothing")
            open_blocks.pop()
    if len(open_blocks) > 1:
        raise place.error(open_blocks[-1].line, "this block is never closed; it may be cut short")
    return open_blocks[0]
