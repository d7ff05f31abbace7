"""Radio links of the CALMA project: var.txt, dom.txt and ctr.txt in one folder, or side by side
under one suffix, such as var2-f24.txt."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._base.errors import InputError, shorten
from .._base.limits import MAX_COLOR, MAX_SEPARATION, MAX_VERTICES
from .._base.notices import listed
from .._problem.builder import GraphBuilder
from .._problem.channel_lists import as_channels
from .._problem.channels import ChannelSet
from .._problem.instance import Instance
from .._problem.rules_builder import RulesBuilder
from .folders import files_in, folder_of, required_file
from .given import Given
from .tables.place import Place
from .tables.rows import Row

_NAME = re.compile(r"(?:var|dom|ctr|cst)(.*\.txt)")
_PARTS = ("dom", "var", "ctr")


def _suffixes(given: Given) -> list[str]:
    """Those of the instances that the path may mean."""
    folder, name = folder_of(given)
    if name and not _NAME.fullmatch(name):
        return []
    files = files_in(folder)
    found = {match[1] for own in ([name] if name else files) if (match := _NAME.fullmatch(own))}
    return [
        suffix for suffix in sorted(found) if sum(part + suffix in files for part in _PARTS) > 1
    ]


def recognise(given: Given) -> bool:
    return bool(_suffixes(given))


def read(given: Given) -> Instance:
    given.refuse_demands("a CALMA instance")
    given.refuse_unit("a CALMA instance")
    folder, suffixes = folder_of(given)[0], _suffixes(given)
    if len(suffixes) > 1:
        names = listed("var" + suffix for suffix in suffixes)
        raise InputError(f"{folder}: it holds several instances; name one of {names}")
    paths = [required_file(folder, part + (suffixes or [".txt"])[0]) for part in _PARTS]
    domains = _read_domains(*_rows(paths[0], given))
    place, rows = _rows(paths[1], given)
    links = _number_links(place, rows)
    labels = tuple(links)
    rules = RulesBuilder(labels, [1] * len(labels))
    current = _read_links(place, rows, domains, rules)
    place, rows = _rows(paths[2], given)
    builder = _read_constraints(place, rows, links, rules)
    instance = given.assemble(labels, builder, [1] * len(labels), rules)
    return replace(instance, _current=np.array(current, dtype=np.int64) if current else None)


def _rows(path: Path, given: Given) -> tuple[Place, list[Row]]:
    """Without the count that some files have as their first line."""
    source = given.open(path)
    if b"\0" not in source.data[:4]:  # else UTF-16
        source = source.with_data(source.data.rstrip(b"\0 \r\n\x1a"))
    rows = [
        (line, fields) for line, text in enumerate(source.lines(), 1) if (fields := text.split())
    ]
    if rows and len(rows[0][1]) == 1:
        line, (count,) = rows.pop(0)
        if source.place.whole(line, count, "count", 10**9) != len(rows):
            raise source.place.error(line, f"{count} lines are declared, but {len(rows)} follow")
    return source.place, rows


def _numbers(place: Place, line: int, fields: list[str]) -> list[int]:
    return [place.whole(line, text, "number", MAX_COLOR) for text in fields]


def _read_domains(place: Place, rows: list[Row]) -> dict[int, ChannelSet]:
    domains = {}
    for line, fields in rows:
        name, *rest = _numbers(place, line, fields)
        if not rest or rest[0] != len(rest) - 1 or name in domains:
            raise place.error(line, "expected a new domain, a count, and that many frequencies")
        domains[name] = as_channels(rest[1:], "the domain")
    return domains


def _number_links(place: Place, rows: list[Row]) -> dict[int, int]:
    links: dict[int, int] = {}
    for line, fields in rows:
        (link,) = _numbers(place, line, fields[:1])
        if link in links or len(links) == MAX_VERTICES:
            raise place.error(line, f"the link {link} is listed twice, or above the limit on cells")
        links[link] = len(links)
    return links


def _read_links(
    place: Place, rows: list[Row], domains: dict[int, ChannelSet], rules: RulesBuilder
) -> list[tuple[int, int]]:
    """Returns the plan on air. Of its links, those of mobility 0 may not move."""
    current = []
    for v, (line, fields) in enumerate(rows):
        numbers = _numbers(place, line, fields)
        if len(numbers) not in (2, 4) or numbers[3:] > [4]:
            raise place.error(line, "expected 'link domain', or 'link domain frequency mobility'")
        if numbers[1] not in domains:
            raise place.error(line, f"unknown domain {numbers[1]}")
        rules.allow([v], domains[numbers[1]])
        if len(numbers) == 4:
            current.append((v, numbers[2]))
            if numbers[3] == 0:
                rules.fix(v, as_channels(numbers[2], "the frequency"))
    return current


def _read_constraints(
    place: Place, rows: list[Row], links: dict[int, int], rules: RulesBuilder
) -> GraphBuilder:
    builder, soft = GraphBuilder(place.locate), []
    for line, fields in rows:
        rest = fields[3:] if fields[2:3] and fields[2].isalpha() else fields[2:]
        if len(rest) not in (2, 3) or rest[0] not in ("=", ">"):
            found = shorten(" ".join(fields))
            raise place.error(
                line, f"expected 'link link [letter] =|> distance [weight]', found {found}"
            )
        ends = _numbers(place, line, fields[:2])
        if unknown := [link for link in ends if link not in links]:
            raise place.error(line, f"unknown link {unknown[0]}")
        u, v = links[ends[0]], links[ends[1]]
        if u == v:
            raise place.error(line, f"the link {ends[0]} is constrained against itself")
        distance = place.whole(line, rest[1], "distance", MAX_SEPARATION - 1)
        if rest[0] == "=":
            rules.add_duplex(u, v, distance)
        else:
            builder.add(u, v, distance + 1, line)  # > is strict
        if rest[2:] and place.whole(line, rest[2], "weight", 10**9):
            soft.append(line)
    if soft:
        place.warn(
            soft[0],
            f"{len(soft):,} constraints have a weight, which makes them soft; all are read as hard",
        )
    return builder
