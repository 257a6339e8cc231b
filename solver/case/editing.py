"""Building a case from plain data, and changing one by dotted keys such as "riser.section.2.length"."""

import contextlib
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from riserflow.closures.support.errors import InputError, suggest
from riserflow.solver.case import resolve
from riserflow.solver.case.ambient import Tie, Tied
from riserflow.solver.case.fields import Key, Table, keys_of
from riserflow.solver.case.rules import missing_keys, rules
from riserflow.solver.case.tables import Case, Riser
from riserflow.solver.findings import Amount, Finding, located

#: What drillers and rheologists call some keys.
_OTHER_NAMES = {
    "pv": "viscosity", "plastic_viscosity": "viscosity", "yp": "yield_stress", "yield_point": "yield_stress",
    "k": "consistency", "n": "flow_index", "mud_weight": "density", "fann": "viscometer",
}  # fmt: skip

#: Tables that other values follow, so that a new one must be whole before the case is built.
_FOLLOWED = ("site", "gas")

#: Setting one of these keys clears the other.
_ALTERNATIVES = [
    ("air.flow", "air.supply_pressure"),
    ("air.flow", "compressor.curve"),
    ("air.supply_pressure", "compressor.curve"),
    ("riser.diameter", "riser.width"),
    ("riser.diameter", "riser.breadth"),
    ("site.altitude", "site.pressure"),
    ("surroundings.density", "surroundings.profile"),
    ("gas.kind", "gas.molar_mass"),
    ("solids.concentration", "solids.rate"),
    ("solids.diameter", "solids.sieve"),
]


_FLOW_CURVE = {"liquid.yield_stress", "liquid.consistency", "liquid.flow_index"}

_SUPPLIES = ("air.supply_pressure", "air.rated_pressure", "compressor.curve")


def build(
    data: Mapping[str, Any],
    readings: Mapping[str, str] | None = None,
    *,
    tied: Mapping[str, Tied] | None = None,
    before_throttling: Case | None = None,
    saved: bool = False,
) -> Case:
    """Validate nested dictionaries in SI. The InputError lists every problem that can be told."""
    problems = list(missing_keys(data))
    as_typed = {"readings": dict(readings or {}), "tied": dict(tied or {}), "before_throttling": before_throttling}
    try:
        case = Case.model_validate({**data, **as_typed}, context="saved" if saved else None)
    except ValidationError as error:
        raise InputError(*(each for detail in error.errors() for each in _describe(detail)), *problems) from None
    problems = problems or [problem for broken, problem in rules(case) if broken]
    if problems:
        raise InputError(*problems)
    return case if "outlet_pressure" in case.riser.model_fields_set else _with_open_outlet(case)


def _with_open_outlet(case: Case) -> Case:
    pressure = resolve.open_outlet_pressure(case)
    return _set(case, ["riser", "outlet_pressure"], pressure if np.ndim(pressure) else float(pressure), "")


def _has_open_outlet(case: Case) -> bool:
    return bool(np.all(np.abs(case.riser.outlet_pressure / resolve.open_outlet_pressure(case) - 1.0) < 1e-12))


def _describe(detail: Mapping[str, Any]) -> list[Finding]:
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in detail["loc"])
    match detail["type"]:
        case "missing":
            return [Finding("keys.missing", place=place)]
        case "value_error":
            return located(place, detail["ctx"]["error"])
        case "too_long":
            return [Finding("keys.too-many", place=place, count=len(detail["input"]), **detail["ctx"])]
    return [Finding("problem.at", place=place, problem=detail["msg"] + ".")]


def keys_in(table: type[Table]) -> dict[str, Key]:
    """The keys of a table, with its shorthand."""
    return keys_of(table) | table.shorthand


def plain_key(key: str) -> str:
    """A key as it is spelled here: lower case, with underscores."""
    return "_".join(key.lower().replace("-", " ").split())


def unknown_key(place: str, name: str, table: type[Table]) -> Finding:
    """The problem of a key that the table at `place` does not have."""
    name_here = _OTHER_NAMES.get(name, name)
    homes = [
        f"{home}.{name_here}" for home, key in keys_of(Case).items() if key.table and name_here in keys_in(key.table)
    ]
    hint = Finding("keys.did-you-mean", key=homes[0]) if homes else suggest(name, keys_in(table))
    return Finding("keys.unknown", key=place + name, hint=hint)


def find_key(dotted: str) -> tuple[str, Key]:
    """A dotted key as it is spelled here, and what it holds. Entries of a list count from 1."""
    parts = [plain_key(part) for part in str(dotted).replace("[", ".").replace("]", "").split(".")]
    key = Key(table=Case)
    for index, part in enumerate(parts):
        place = "".join(f"{each}." for each in parts[:index])
        if key.repeated:
            if not (part.isascii() and part.isdigit() and len(part) < 9 and int(part) > 0):
                raise InputError(Finding("keys.which-entry", dotted=dotted, parent=place, part=part))
            key = Key(table=key.table)
        elif key.table is None:
            raise InputError(Finding("keys.is-a-value", dotted=dotted, parent=place[:-1]))
        elif part not in keys_in(key.table):
            raise InputError(unknown_key(place, part, key.table))
        else:
            key = keys_in(key.table)[part]
    return ".".join(parts), key


def displaced(dotted: str) -> list[str]:
    """The keys that setting this one clears."""
    if section := re.fullmatch(r"(riser\.section\.\d+)\.(diameter|width|breadth)", dotted):
        return [other.replace("riser", section[1]) for other in displaced(f"riser.{section[2]}")]
    rivals = [other for pair in _ALTERNATIVES if dotted in pair for other in pair if other != dotted]
    # A rating belongs to the air flow that it was given with.
    return [*rivals, "air.rated_pressure"] if "air.flow" in (dotted, *rivals) else rivals


def _untouched(by_key: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The entries whose keys the changes neither set nor clear."""
    cleared = (other for dotted, value in changes.items() if value is not None for other in displaced(dotted))
    stale = tuple(f"{dotted}." for dotted in (*changes, *cleared))
    return {dotted: entry for dotted, entry in by_key.items() if not f"{dotted}.".startswith(stale)}


def still_tied(case: Case, changes: Mapping[str, Any]) -> dict[str, Tied]:
    """The values that follow the site, the gas or a density, and that the changes leave alone."""
    return _untouched(case.tied, changes)


def value_at(case: Case, dotted: str) -> Any:
    """The value of a dotted key, or None if the case has none."""
    if dotted in ("riser.length", "riser.submergence"):
        height = case.riser.injector_depth + case.riser.lift
        return height if dotted == "riser.length" else case.riser.injector_depth / height
    node: Any = case
    for part in dotted.split("."):
        if isinstance(node, tuple):
            node = node[int(part) - 1] if int(part) <= len(node) else None
        else:
            node = getattr(node, part, None)
    return node


def setting_of(case: Case, dotted: str, value: float | str) -> Finding:
    """A key with a value, as in "riser.diameter = 50 mm"."""
    if (number := find_key(dotted)[1].number) is None or isinstance(value, str):
        return Finding("condition.setting", key=dotted, value=value)
    kind = "size" if dotted.endswith(("diameter", "size", "roughness")) else number.shown_as
    return Finding(
        "condition.setting", key=dotted, value=Amount(resolve.as_air(case, value) if kind == "air" else value, kind, 4)
    )


def is_given(case: Case, dotted: str) -> bool:
    """Whether a key has a value, or a list any entries."""
    value = value_at(case, dotted)
    return bool(value) if isinstance(value, tuple) else value is not None


def overlay(case: Case, changes: Mapping[str, Any]) -> Case:
    """A copy with changed values, not validated. The values may be arrays, one per point of a sweep."""
    changes = _without_shorthand(case, dict(changes))
    for name in changes.keys() & _FOLLOWED:
        changes[name] = type(getattr(case, name)).model_construct(**dict(changes[name] or {}))
    case = _remembering_the_supply(case, changes)
    reopen = _moves_an_open_outlet(case, changes)
    before, tied = case, still_tied(case, changes) if case.tied else {}
    case = with_values(case, changes)
    if case.tied:
        case = _follow(case, before, tied, changes)
    if reopen or changes.get("riser.outlet_pressure", 0.0) is None:
        # A table or a key that was cleared has no value until the case is built, which then opens the outlet.
        with contextlib.suppress(TypeError, AttributeError):
            return _with_open_outlet(case)
    return case


def with_values(case: Case, changes: Mapping[str, Any]) -> Case:
    """A copy with some keys set and their rivals cleared. Unlike in `overlay`, no other value follows them."""
    for dotted, value in changes.items():
        case = _set(case, dotted.split("."), value, dotted)
        for other in displaced(dotted):
            if value is not None and other not in changes and value_at(case, other) is not None:
                case = _set(case, other.split("."), () if find_key(other)[1].repeated else None, other)
    return case


def _remembering_the_supply(case: Case, changes: Mapping[str, Any]) -> Case:
    """An air flow that is imposed comes from the same compressor, unless the changes speak of its supply too."""
    if any(dotted in ("air", "compressor") or dotted.startswith(_SUPPLIES) for dotted in changes):
        return case.model_copy(update={"before_throttling": None})
    if changes.get("air.flow") is not None and any(is_given(case, key) for key in _SUPPLIES):
        return case.model_copy(update={"before_throttling": case})
    return case


def unthrottled(case: Case) -> Case:
    """The case whose curve, supply pressure or rating is this one's limit, with this one's site and gas."""
    if (before := case.before_throttling) is None:
        return case
    moved = {name: getattr(case, name) for name in _FOLLOWED if getattr(case, name) is not getattr(before, name)}
    return _follow(before.model_copy(update=moved), before, before.tied, moved)


def _moves_an_open_outlet(case: Case, changes: Mapping[str, Any]) -> bool:
    """An outlet that was open to its surroundings stays so, wherever the changes put it."""
    moved = any(dotted.startswith(("riser.lift", "site", "liquid", "surroundings", "well")) for dotted in changes)
    return moved and not changes.keys() & {"riser", "riser.outlet_pressure"} and _has_open_outlet(case)


def _follow(case: Case, before: Case, tied: dict[str, Tied], changed: Collection[str]) -> Case:
    """Keep the tied values as they were typed, now that some keys have changed."""
    for dotted, (tie, _) in tied.items():
        if tie.follows(changed):
            old, new = map(resolve.ambient_of if tie.is_of_a_density else resolve.ambient, (before, case))
            case = _set(case, dotted.split("."), tie.moved(value_at(case, dotted), old, new), dotted)
    return case.model_copy(update={"tied": tied})


def _without_shorthand(case: Case, changes: dict[str, Any]) -> dict[str, Any]:
    """Turn a new length or submergence into a depth and a lift. Alone, each leaves the other as it is."""
    sizes = {name: changes.pop(f"riser.{name}", None) for name in Riser.shorthand}
    if all(value is None for value in sizes.values()):
        return changes
    sizes |= {name: changes.get(f"riser.{name}") for name in ("injector_depth", "lift")}
    known = {name: value for name, value in sizes.items() if value is not None}
    if len(known) == 1:
        (other,) = set(Riser.shorthand) - set(known)
        known[other] = value_at(case, f"riser.{other}")
    depth, lift = depth_and_lift(known)
    return changes | {"riser.injector_depth": depth, "riser.lift": lift}


def depth_and_lift(known: Mapping[str, Any]) -> tuple[Any, Any]:
    """The injector's depth and the lift, from two of them, the length and the submergence."""
    match known:
        case _ if len(known) != 2:
            raise InputError(Finding("keys.heights", known=list(known)))
        case {"length": length, "submergence": share}:
            return share * length, (1.0 - share) * length
        case {"length": length, "lift": lift}:
            return length - lift, lift
        case {"length": length, "injector_depth": depth}:
            return depth, length - depth
        case {"submergence": share, "injector_depth": depth}:
            return depth, depth * (1.0 - share) / share
    # Full submergence and a lift contradict each other; the depth then comes out beyond its bounds.
    return known["lift"] * known["submergence"] / (1.0 - known["submergence"] + 1e-300), known["lift"]


def _set(node: Any, path: list[str], value: Any, dotted: str) -> Any:
    if not path:
        return value
    head, rest = path[0], path[1:]
    if isinstance(node, tuple):
        index = int(head) - 1
        if index >= len(node):
            raise InputError(Finding("keys.no-such-entry", dotted=dotted, count=len(node)))
        return (*node[:index], _set(node[index], rest, value, dotted), *node[index + 1 :])
    child = getattr(node, head)
    if child is None and rest:
        table = keys_of(node.__class__)[head].table
        assert table is not None
        child = table.model_construct()
    return node.model_copy(update={head: _set(child, rest, value, dotted)})


def replace(
    case: Case,
    changes: Mapping[str, Any],
    readings: Mapping[str, str] | None = None,
    tied: Mapping[str, Tied] | None = None,
) -> Case:
    """A validated copy with changed values, in SI."""
    changed = overlay(case, changes)
    moved = [dotted for dotted, each in changed.tied.items() if each.tie.follows(changes)]
    # What was said of a whole list no longer holds once one of its entries changes.
    moved += ["liquid.viscometer"] * bool(changes.keys() & _FLOW_CURVE)
    stale = {*moved, *(re.sub(r"\.\d.*", "", dotted) for dotted in changes)}
    kept = {dotted: text for dotted, text in _untouched(case.readings, changes).items() if dotted not in stale}
    data = plain(changed)
    if _moves_an_open_outlet(case, changes):
        del data["riser"]["outlet_pressure"]
    return build(
        data,
        kept | dict(readings or {}),
        tied=changed.tied | dict(tied or {}),
        before_throttling=changed.before_throttling,
    )


def plain(node: Any) -> Any:
    """Nested dictionaries, without the keys that have no value."""
    if isinstance(node, Table):
        values = ((name, getattr(node, name)) for name in keys_of(type(node)))
        return {name: plain(value) for name, value in values if value is not None}
    return [plain(item) for item in node] if isinstance(node, tuple) else node


def provenance(case: Case) -> dict[str, Any]:
    """What `to_dict` leaves out, and a change of the case or its verdict depends on. It is plain data."""
    before = case.before_throttling
    tied = {dotted: [each.tie.name, each.typed] for dotted, each in case.tied.items()}
    return {"tied": tied, "before_throttling": before and [before.to_dict(), provenance(before)]}


def restore(data: Mapping[str, Any], origin: Mapping[str, Any], readings: Mapping[str, str] | None = None) -> Case:
    """A case that was saved with its `provenance`, or with an empty one. Its plug-ins need not be loaded."""
    tied = {dotted: Tied(Tie[tie], typed) for dotted, (tie, typed) in origin.get("tied", {}).items()}
    before = origin.get("before_throttling")
    return build(data, readings, tied=tied, before_throttling=before and restore(*before), saved=True)
