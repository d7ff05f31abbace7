"""Radio links of the CALMA project: var.txt, dom.txt and ctr.txt in one folder, or side by side
under one suffix, such as var2-f24.txt. cst.txt may say what the weights and mobilities cost."""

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
from .._problem.costs import Amount
from .._problem.instance import Instance
from .._problem.rules_builder import RulesBuilder
from .folders import files_in, folder_of, required_file
from .given import Given
from .tables.place import Place
from .tables.rows import Row
from .tables.source import Source

_NAME = re.compile(r"(?:var|dom|ctr|cst)(.*\.txt)")
_LONE_COST = re.compile(r"\s*([ab])([1-4])\s*=\s*([^\s=]*[^\s=.,;])[.,;]?\s*")
_COST_IN_PROSE = re.compile(
    r"(?i)\b([ab])_?([1-4])\s*[=:]\s*([-+]?[0-9.](?:[0-9.,]*[0-9])?(?:e[0-9]+)?)"
)
_USUAL_COSTS = (1000, 100, 10, 1)  # of the weights or mobilities 1 to 4, in the published results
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
    prices = _read_costs(given, files_in(folder).get("cst" + (suffixes or [".txt"])[0]))
    builder = GraphBuilder(Place(str(paths[2]), place.notation).locate)
    current = _read_links(place, rows, domains, rules, builder, prices)
    _read_constraints(*_rows(paths[2], given), links, rules, builder, prices)
    instance = given.assemble(labels, builder, [1] * len(labels), rules)
    return replace(instance, _current=np.array(current, dtype=np.int64) if current else None)


def _without_padding(source: Source) -> Source:
    is_utf16 = b"\0" in source.data[:4]
    return source if is_utf16 else source.with_data(source.data.rstrip(b"\0 \r\n\x1a"))


def _rows(path: Path, given: Given) -> tuple[Place, list[Row]]:
    """Return the rows without the count that some files have as their first line."""
    source = _without_padding(given.open(path))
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


def _read_costs(given: Given, path: Path | None) -> dict[str, Amount]:
    """Return a1 to a4, which break a constraint, and b1 to b4, which move a link. The rest of the
    file is prose."""
    prices: dict[str, Amount] = {
        f"{kind}{level}": cost for kind in "ab" for level, cost in enumerate(_USUAL_COSTS, 1)
    }
    if path is None:
        return prices
    source, stated = _without_padding(given.open(path)), dict[str, Amount]()
    for line, text in enumerate(source.lines(), 1):
        lone = _LONE_COST.fullmatch(text)
        for kind, level, number in [lone.groups()] if lone else _COST_IN_PROSE.findall(text):
            name, cost = kind.lower() + level, source.place.cost(line, number)
            if stated.setdefault(name, cost) != cost:
                raise source.place.error(line, f"{name} is both {stated[name]} and {cost}")
    for kind in "ab":
        usual = [
            f"{name} = {prices[name]}" for name in prices if name[0] == kind and name not in stated
        ]
        if 0 < len(usual) < len(_USUAL_COSTS):
            source.place.warn(0, f"some costs are not stated; using {', '.join(usual)}")
    return prices | stated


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
    place: Place,
    rows: list[Row],
    domains: dict[int, ChannelSet],
    rules: RulesBuilder,
    builder: GraphBuilder,
    prices: dict[str, Amount],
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
            else:
                builder.costs.add_move(v, prices[f"b{numbers[3]}"])
    return current


def _read_constraints(
    place: Place,
    rows: list[Row],
    links: dict[int, int],
    rules: RulesBuilder,
    builder: GraphBuilder,
    prices: dict[str, Amount],
) -> None:
    weighted_duplex = []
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
        weight = place.whole(line, rest[2], "weight", len(_USUAL_COSTS)) if rest[2:] else 0
        if rest[0] == "=":
            rules.add_duplex(u, v, distance)
            weighted_duplex += [line] * bool(weight)
        elif weight:  # > is strict
            builder.costs.add_soft(u, v, distance + 1, prices[f"a{weight}"], line)
        else:
            builder.add(u, v, distance + 1, line)
    if weighted_duplex:
        cause = f"{len(weighted_duplex):,} duplex pairs have a weight, but all are read as hard"
        place.warn(weighted_duplex[0], cause)
