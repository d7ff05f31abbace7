"""An instance from sites as Python users hold them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._base.errors import InputError, require_whole, shorten
from .._base.limits import MAX_SEPARATION
from .._base.notices import listed, warn
from .builder import GraphBuilder
from .costs import Costs
from .graph import Graph
from .matrices import Labels, as_list, by_label, checked_demands, distinct_labels, is_frame
from .rules import Rules
from .rules_builder import LabelledRules
from .sites import Sites, add_separations, check_point, parse_reuse

_SYNONYMS = {
    "site": "name",
    "cell": "name",
    "lat": "latitude",
    "lon": "longitude",
    "lng": "longitude",
}
_LISTS = ("allowed", "blocked", "fixed")


def graph_from_sites(
    given: Any, reuse: Any, demands: Any, cosite: Any, geographic: bool
) -> tuple[Labels, Graph, Rules | None, Sites, Costs | None]:
    steps = parse_reuse(reuse)
    cosite = require_whole(cosite, "the co-site separation", 0, MAX_SEPARATION)
    records = _records(given, ("latitude", "longitude") if geographic else ("x", "y"))
    fields = dict.fromkeys(field for record in records for field in record)
    is_geographic = geographic or "latitude" in fields
    axes = ("longitude", "latitude") if is_geographic else ("x", "y")
    names = [record.get("name", number) for number, record in enumerate(records, 1)]
    labels = distinct_labels(names, "the names of the sites")
    used = {"name", "cosite", *axes, *_LISTS, *(["demand"] if demands is None else [])}
    if unused := [field for field in fields if field not in used]:
        warn(f"not used: the sites' {listed(unused)}")

    builder, points = GraphBuilder(), []
    for v, (label, record) in enumerate(zip(labels, records, strict=True)):
        try:
            points.append(check_point(record.get(axes[0]), record.get(axes[1]), is_geographic))
            if "cosite" in record:
                builder.add(v, v, require_whole(record["cosite"], "cosite", 0, MAX_SEPARATION))
        except InputError as error:
            raise InputError(f"the site {shorten(label)}: {error}") from None
    sites = Sites(np.array(points, dtype=np.float64).reshape(-1, 2), is_geographic)
    add_separations(builder, labels, sites, steps)
    if demands is None:
        demands = [record.get("demand", 1) for record in records]
    wanted = checked_demands(labels, by_label(demands, labels, "demands"))
    rules = LabelledRules(labels, wanted)
    for kind in _LISTS:
        rules.add_lists(
            kind, {label: r[kind] for label, r in zip(labels, records, strict=True) if kind in r}
        )
    graph = builder.build(labels, wanted, cosite)
    return labels, graph, rules.build(), sites, builder.costs.build(labels, graph)


def _records(sites: Any, axes: tuple[str, str]) -> list[dict[str, Any]]:
    if is_frame(sites):
        names = sites.index.tolist()
        sites = [
            {
                key: value for key, value in row.items() if value == value or key == "demand"
            }  # NaN is empty
            for row in sites.to_dict("records")
        ]
        if names != list(range(len(names))):
            return [
                {"name": name, **_record(row, axes)} for name, row in zip(names, sites, strict=True)
            ]
    if isinstance(sites, Mapping):
        return [{"name": name, **_record(site, axes)} for name, site in sites.items()]
    return [_record(site, axes, may_be_named=True) for site in as_list(sites, "the sites")]


def _record(site: Any, axes: tuple[str, str], may_be_named: bool = False) -> dict[str, Any]:
    if isinstance(site, Mapping):
        keys = [_SYNONYMS.get(str(key).lower(), str(key).lower()) for key in site]
        if len(set(keys)) < len(keys):
            raise InputError(f"a site has two fields that mean the same: {listed(site)}")
        return dict(zip(keys, site.values(), strict=True))
    values = as_list(site, "a site")
    fields = [*(["name"] if may_be_named and len(values) > 2 else []), *axes, "demand", "cosite"]
    if not 2 <= len(values) <= len(fields):
        raise InputError(f"a site must be (x, y) or (name, x, y, demand), not {shorten(site)}")
    return dict(zip(fields, values, strict=False))
