"""Pipes as they are sold: `1-1/4" sch 40`, "DN 100", "110 mm SDR 11", a "4/6 mm" hose, a `3" x 4"` duct."""

import math
import re

from riserflow.reading.quantities import Quantity, echo, hose_sizes, parse_quantity, split_number, tidied
from riserflow.reading.text import AmbiguousError
from riserflow.reading.unit_names import INCH
from riserflow.solver.case.pipe_sizes import PIPE_SIZES, PipeSize

_WALL = re.compile(
    r"(?<![a-z])(?:(?:schedule|sched|sch)\.?[ -]?(?P<schedule>\w+)|(?P<weight>std|xs)\b|s?dr[ -]?(?P<ratio>[\d.]+))"
)
_MATERIAL = r"(?<![a-z])(?:[uc]?pvc|hdpe|pe|steel|galvani[sz]ed|pipe|tube|tubing|hose|casing|air ?line|pn ?\d+)\b"
_NOMINAL = r"(?<![a-z])(?:nps|nominal|nb|ips)(?![a-z])"
_INSIDE = r"(?<![a-z])(?:i\.?d\b\.?|bore\b|inside\b)"
_OUTSIDE = r"(?<![a-z])(?:o\.?d\b\.?|outside\b)"
_DIAMETER = r"^[ø⌀φ]|^d ?=|(?<![a-z])(?:diameter\b|diam?\b\.?)"

#: Metric plastic pipe is named by its outside diameter and its pressure class, which alone do not give the wall.
_BY_OUTSIDE = re.compile(r"(?<![a-z])pn ?\d", re.IGNORECASE)

#: A "108 x 4 mm" pipe is named by its outside diameter and its wall. No duct is taken to be flatter than this.
_FLATTEST_DUCT = 5.0


def parse_diameter(text: str, *, outside: bool = False) -> Quantity:
    """A pipe's bore or, with `outside`, its outside diameter."""
    typed = tidied(text)
    wanted = "outside diameter" if outside else "bore"
    size = re.sub(f"{_MATERIAL}|{_DIAMETER}", "", typed.lower()).strip(" ,")
    if _WALL.search(size) or re.search(_NOMINAL, size) or re.match(r"dn|ду", size):
        name, bore, across = _standard_pipe(typed, size, outside)
    elif sizes := hose_sizes(size) or _small_hose(size):
        name, bore, across = "a hose", 1e-3 * min(sizes), 1e-3 * max(sizes)
    elif re.search(_INSIDE if outside else _OUTSIDE, size) or (not outside and _BY_OUTSIDE.search(typed)):
        raise ValueError(f'"{typed}" does not give the {wanted}. Give that, or a size such as "2 in sch 40".')
    elif re.search(r"[\d\"'a-z] ?[x×х] ?\d", size):
        raise ValueError(f'"{typed}" is two sizes. Give the {wanted} or, for a duct, the keys width and breadth.')
    else:
        bare = re.sub(f"{_MATERIAL}|{_DIAMETER}|{_INSIDE}|{_OUTSIDE}", "", typed, flags=re.IGNORECASE)
        return parse_quantity(bare.strip(" ,:=") or typed, "length")
    si = across if outside else bore
    return Quantity(si, echo(typed, f"the {wanted} of {name}", f"{1e3 * si:.5g} mm, or {si / INCH:.4g} in"))


def _standard_pipe(typed: str, text: str, outside: bool) -> tuple[str, float, float]:
    """The name, bore and outside diameter of a pipe given by its size and its wall."""
    wall = _WALL.search(text)
    size = re.sub(_NOMINAL, "", _WALL.sub("", text, count=1)).strip(" ,-")
    if wall and wall["ratio"]:
        # Plastic pipe: the outside diameter over the wall. Metric sizes are named by their outside diameter.
        ratio = parse_quantity(wall["ratio"], "number").si
        if ratio <= 2.0:
            raise ValueError(f'"{typed}" has no bore: an SDR is the outside diameter over the wall.')
        if size.startswith(("dn", "ду")):
            raise AmbiguousError(f'"{typed}" is ambiguous. Name plastic pipe by its outside, as in "110 mm SDR 11".')
        across = parse_quantity(size, "length").si if size.endswith("mm") else INCH * _nominal(typed, size).outside
        return f"SDR {ratio:g} pipe", across * (1.0 - 2.0 / ratio), across
    pipe = _nominal(
        typed, f"dn{size}" if re.search(r"(?<![a-z])nb\b", text) and size.isdigit() and int(size) > 12 else size
    )
    schedule = (wall["schedule"] or wall["weight"]).upper() if wall else pipe.usual_schedule
    # Stainless pipe has the same walls as these, up to 12 in.
    schedule = {"10S": "10", "40S": "STD", "80S": "XS"}.get(schedule, schedule) if pipe.nominal <= 12 else schedule
    if schedule not in pipe.walls:
        raise ValueError(f'"{typed}": the schedules known in that size are {", ".join(pipe.walls)}.')
    assumed = "" if wall or outside else " (no schedule was given)"
    return f"{pipe.nominal:g} in schedule {schedule} pipe{assumed}", pipe.bore(schedule), INCH * pipe.outside


def _nominal(typed: str, size: str) -> PipeSize:
    value, unit = split_number(re.sub(r"^(dn|ду)[ -]?", "", size))
    metric = size.startswith(("dn", "ду")) or unit == "mm" or (not unit and value > PIPE_SIZES[-1].nominal)
    inches = parse_quantity(size, "length").si / INCH if unit and not metric else value
    for pipe in PIPE_SIZES:
        if (pipe.dn == value and unit in ("", "mm")) if metric else math.isclose(pipe.nominal, inches):
            return pipe
    sizes = ", ".join(f"{pipe.dn if metric else pipe.nominal:g}" for pipe in PIPE_SIZES)
    raise ValueError(f'"{typed}" is not a standard size. Give the diameter itself, or one of these: {sizes}.')


def _small_hose(text: str) -> tuple[float, float] | None:
    """The bore and the outside, in mm, if two sizes such as "6 x 4 mm" are small and close enough to be a hose's."""
    sizes = hose_sizes(re.sub(r"(?:mm)? ?[xX×х] ?", "/", text))
    return sizes if sizes and max(sizes) <= 40.0 and 0.5 * max(sizes) <= min(sizes) < max(sizes) else None


def duct_sides(text: str) -> tuple[str, str] | None:
    """The two sides of `3" x 4"` or "75 x 100 mm", each with its unit. None if the text is not two sizes."""
    typed = re.sub(r" (duct|downspout|downpipe|rectangular|square)$", "", tidied(text), flags=re.IGNORECASE)
    sides = re.fullmatch(r"([\d.].*?)(?: ?[xX×х] ?| by )([\d.].*)", typed)
    if not sides:
        return None
    first, second = sides.groups()
    if not split_number(first)[1]:
        first = f"{first} {split_number(second)[1]}".strip()
    width, breadth = (parse_quantity(side, "length").si for side in (first, second))
    if hose := _small_hose(typed):
        raise AmbiguousError(
            f'"{typed}" is ambiguous: a hose of {min(hose):g} mm bore, or a small duct. '
            "Give the bore, or the keys width and breadth."
        )
    if width >= _FLATTEST_DUCT * breadth:
        raise AmbiguousError(
            f'"{typed}" is ambiguous: a pipe\'s outside diameter and wall, with a bore of '
            f"{1e3 * (width - 2.0 * breadth):.5g} mm, or a flat duct. Give the bore, or the keys width and breadth."
        )
    return first, second
