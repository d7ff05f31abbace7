"""Both kinds of file are nested blocks `WORDS { ... }` that hold statements `WORDS ;`."""

import re
from itertools import zip_longest

from ..._base.errors import shorten
from ..tables.place import Place
from ..tables.source import Source

Statement = tuple[int, list[str]]  # its line, and its words

_TEXT_OR_COMMENT = re.compile(r"\|[^|]*\||#[^\n]*")
_BRACE = re.compile(r"([{}])")


class Block:
    """Its statements are split only when they are asked for, since a scenario has very many."""

    __slots__ = ("blocks", "line", "texts", "words")

    def __init__(self, line: int, words: list[str]) -> None:
        self.line, self.words = line, words
        self.texts: list[tuple[int, str]] = []  # all outside the inner blocks, with its first line
        self.blocks: list[Block] = []

    @property
    def statements(self) -> list[Statement]:
        found = []
        for line, text in self.texts:
            for piece in text.split(";"):
                if words := piece.split():
                    found.append((_line_of_first_word(line, piece), words))
                line += piece.count("\n")
        return found


def _line_of_first_word(line: int, text: str) -> int:
    return line + text.count("\n", 0, len(text) - len(text.lstrip()))


def is_of_type(start: str, kind: str) -> bool:
    return re.search(rf"(?m)^\s*FORMAT\s*\{{[^}}]*\bTYPE\s+{kind}\b", start) is not None


def sections(source: Source, known: tuple[str, ...], spaces: str = "(),") -> dict[str, Block]:
    """Return the outermost blocks by name. One that the file lacks is empty. The marks in `spaces`
    only separate words."""
    place, found = source.place, {}
    root = _parse(place, source.whole_text(), spaces)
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


def entries(place: Place, section: Block) -> list[Block]:
    """Return the blocks of a section that may hold nothing else."""
    for line, words in section.statements:
        raise place.error(line, f"{shorten(' '.join(words))} lacks its braces")
    return section.blocks


def _parse(place: Place, text: str, spaces: str) -> Block:
    text = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    text = text.translate(str.maketrans(spaces, " " * len(spaces)))
    open_blocks, line, pieces = [Block(0, [])], 1, _BRACE.split(text)
    for piece, brace in zip_longest(pieces[::2], pieces[1::2]):
        body, _, heading = piece.rpartition(";") if brace == "{" else (piece, "", "")
        if body:
            open_blocks[-1].texts.append((line, body))
            line += body.count("\n")
        if brace == "{":
            block = Block(_line_of_first_word(line, heading), heading.split())
            open_blocks[-1].blocks.append(block)
            open_blocks.append(block)
            line += heading.count("\n")
        elif brace == "}":
            if len(open_blocks) == 1:
                raise place.error(line, "this brace closes nothing")
            open_blocks.pop()
    if len(open_blocks) > 1:
        raise place.error(open_blocks[-1].line, "this block is never closed; it may be cut short")
    return open_blocks[0]
