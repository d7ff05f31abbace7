"""The constraint files of the FCC's incentive auction: Domain.csv and Interference_Paired.csv."""

from collections.abc import Iterator

from .._base.errors import shorten
from .._base.limits import MAX_COLOR, MAX_VERTICES
from .._base.notices import listed
from .._problem.builder import GraphBuilder
from .._problem.channel_lists import as_channels
from .._problem.instance import Instance
from .._problem.rules_builder import RulesBuilder
from .folders import files_in, folder_of, required_file
from .given import Given
from .tables.delimited import text_table
from .tables.rows import trimmed
from .tables.source import Source

_FILES = ("Domain.csv", "Interference_Paired.csv")


def recognise(given: Given) -> bool:
    folder, name = folder_of(given)
    names = [own.lower() for own in _FILES]
    if name not in ("", *names):
        return False
    present = [own in files_in(folder) for own in names]
    return all(present) or (
        any(present) and (not name or given.start.startswith(("DOMAIN", "CO,", "ADJ")))
    )


def read(given: Given) -> Instance:
    given.refuse_demands("an FCC instance")
    given.refuse_unit("an FCC instance")
    folder = folder_of(given)[0]
    domains, pairs = (given.open(required_file(folder, name)) for name in _FILES)
    lists: dict[int, list[int]] = {}
    for line, _, numbers in _rows(domains, ("DOMAIN",), 1):
        if numbers[0] in lists or len(lists) == MAX_VERTICES:
            raise domains.place.error(
                line, f"the station {numbers[0]} is listed twice, or above the limit on cells"
            )
        lists[numbers[0]] = numbers[1:]
    labels = tuple(lists)
    rules = RulesBuilder(labels, [1] * len(labels))
    for v, channels in enumerate(lists.values()):
        rules.allow([v], as_channels(channels, "the domain"))
    _read_conflicts(pairs, {station: v for v, station in enumerate(labels)}, rules)
    return given.assemble(labels, GraphBuilder(), [1] * len(labels), rules)


def _rows(
    source: Source, kinds: tuple[str, ...], least: int
) -> Iterator[tuple[int, str, list[int]]]:
    for line, cells in text_table(source).rows():
        kind, *fields = trimmed(cells)
        if not kind.upper().startswith(kinds) or len(fields) < least:
            raise source.place.error(
                line, f"expected {' or '.join(kinds)} and numbers, found {shorten(','.join(cells))}"
            )
        yield (
            line,
            kind.upper(),
            [source.place.whole(line, text, "number", MAX_COLOR) for text in fields],
        )


def _read_conflicts(source: Source, index: dict[int, int], rules: RulesBuilder) -> None:
    unknown: dict[int, int] = {}  # with the line where each first appears
    for line, kind, (channel, peer_channel, station, *peers) in _rows(source, ("CO", "ADJ"), 3):
        offset = peer_channel - channel
        if kind != (f"ADJ{offset:+}" if offset else "CO"):
            raise source.place.error(
                line,
                f"{shorten(kind)} does not go with the channels {channel} and {peer_channel}. The "
                "compact form of the FCC's files, with a range of channels in each row, is not "
                "read; give a row for each pair of channels",
            )
        for other in (station, *peers):
            if other not in index:
                unknown.setdefault(other, line)
        if station in index:
            with source.place.blame(line):
                for peer in peers:
                    if peer in index:
                        rules.add_conflict(index[station], channel, index[peer], peer_channel)
    if unknown:
        source.place.warn(
            min(unknown.values()),
            f"not used: the conflicts of the stations {listed(unknown)}, which {_FILES[0]} lacks",
        )
