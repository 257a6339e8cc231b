"""What a column holds, and in which unit, from its header."""

import contextlib
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from riserflow.closures.support.errors import InputError
from riserflow.reading.text import tidy
from riserflow.reading.unit_names import SCALES, squeeze
from riserflow.reading.units import find_unit, listed_unit
from riserflow.solver.case import Case, find_key, keys_of
from riserflow.solver.studies.fitting.measurements import Position

LONGEST_HEADER = 160


class Role(NamedTuple):
    """Something that a column can hold. `kind` is None for text, and `pattern` matches its plain names."""

    name: str
    kind: str | None
    pattern: str = ""
    label: bool = False  #: whether it only names a row, which then is empty without other values
    optional: bool = False  #: whether its names are so short or common that only a fitting unit confirms them
    standby: bool = False  #: whether it counts only in a table that has none of the roles that it stands in for
    place: Position | None = None  #: where it was measured


#: The role of a column that the user wants passed over.
IGNORED = Role("ignored", None, label=True)


class Heading(NamedTuple):
    """A header that was understood."""

    role: Role
    unit: str = ""


def words(essential: str, optional: str) -> str:
    """A pattern for names with at least one essential word, and otherwise only optional ones, in any order."""
    return rf"(?:(?:{optional}) )*+(?:{essential})(?: (?:{essential}|{optional}))*"


def plain_words(text: str) -> str:
    """Lower case, without accents or punctuation: "Przepływ_wody" is "przeplyw wody"."""
    letters = unicodedata.normalize("NFD", text.lower().replace("ł", "l"))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def header_key(header: str) -> str:
    """One spelling for a header as the file has it and as an option names it."""
    return tidy(header).casefold().replace(" ", "")


def factor_and_unit(unit: str) -> tuple[float, str]:
    """A header's unit without its number: "×10^-3 m3/s" is 0.001 m3/s, and "mL/30 s" is 1/30 mL/s.

    "×10^3 m3/s" is left whole, since it as often says that the values were multiplied.
    """
    if power := re.fullmatch(r"(?:[×x*] ?(?=10\^?-))?10(?:\^|(?=-))(-?\d\d?)[ *×]*([^\W\d].*)", unit):
        return 10.0 ** int(power[1]), power[2]
    if (span := re.fullmatch(r"([^/]+/) ?([1-9]\d{0,3}) ?([^\W\d]+)", unit)) and squeeze(span[3]) in SCALES["time"]:
        return 1.0 / int(span[2]), span[1] + span[3]
    return 1.0, unit


def begins_as_key(header: str) -> bool:
    """Whether a header begins like a dotted case key."""
    table, dot, rest = header.lower().partition(".")
    key = keys_of(Case).get(table.strip("# ").replace(" ", "_").replace("-", "_"))
    return bool(dot and rest.strip() and key and key.table)


@dataclass(frozen=True)
class Vocabulary:
    """The columns of one kind of table."""

    roles: Sequence[Role]
    #: One role of each set is needed, or all of a tuple in it. The text describes it.
    needs: Sequence[tuple[Collection[str | tuple[str, ...]], str]]
    case_keys: bool = False  #: whether a dotted case key is a header too
    strict: bool = False  #: whether to refuse what would otherwise be left out with a note
    of_words: Sequence[Role] = ()  #: roles that come first for a column without numbers, unless it is needed
    told: Mapping[str, str] = field(default_factory=dict)  #: by `header_key`, what the user says of a column
    stood_in_for: Collection[str] = ()  #: by the roles that are on standby
    in_si: Collection[str] = ()  #: the names that Python gives these things. In memory they are in SI, as case keys are
    at_a_place: Callable[[str], Role | None] = lambda name: None

    def lacks(self, roles: Iterable[Role]) -> list[str]:
        """The needed columns that these roles do not give. An empty set asks for any case key."""
        names = {role.name for role in roles}
        keys = {name for name in names if "." in name}

        def has(wanted: str | tuple[str, ...]) -> bool:
            return wanted in names if isinstance(wanted, str) else names.issuperset(wanted)

        return [text for wanted, text in self.needs if not (any(map(has, wanted)) if wanted else keys)]

    def recognise(self, header: str) -> Heading | None:
        """The role and the unit of a header such as "air [Nm3/h]", "Qp, m3/h" or "air_kg_s"."""
        if self.told and (meaning := self.told.get(header_key(header))) is not None:
            return self._as_told(tidy(header), tidy(meaning))
        return self._by_itself(header)

    def if_words(self, header: str) -> Role | None:
        """The role of a column that holds only words, as "liquid" may hold "seawater" and not a flow."""
        if len(header) > LONGEST_HEADER or header_key(header) in self.told:
            return None
        return next((role for role in self.of_words if re.fullmatch(role.pattern, plain_words(header))), None)

    def knows(self, header: str) -> bool:
        """Whether a header is understood, its unit too."""
        found = self.recognise(header)
        with contextlib.suppress(ValueError):
            return bool(
                found and (not found.unit or listed_unit(factor_and_unit(found.unit)[1], found.role.kind or ""))
            )
        return False

    def _as_told(self, header: str, meaning: str) -> Heading:
        """`meaning` is a unit for the header's own name, or another name, with or without a unit."""
        if meaning.lower() in ("ignore", "ignored", "skip", "none"):
            return Heading(IGNORED)
        partings = [*_partings(header)] if len(header) <= LONGEST_HEADER else []
        unit = meaning[1:-1] if meaning[:1] + meaning[-1:] in ("[]", "()") else meaning
        named = self._by_itself(meaning)
        tries = [(name, unit) for name, _, _ in partings]
        if not (named and named.unit):
            tries += [(meaning, spelling) for _, own, _ in partings if own for spelling in _spellings(own)]
        for name, spelling in tries:
            for role in self._roles_of(name):
                with contextlib.suppress(ValueError):
                    if role.kind and find_unit(factor_and_unit(spelling)[1], role.kind):
                        return Heading(role, spelling)
        if named is None:
            names = dict.fromkeys(role.name for role in self.roles if not role.label)
            choices = ", ".join([*names, *["any case key"] * self.case_keys, "ignore"])
            raise InputError(
                f'--column "{header}={meaning}": this is neither a unit that fits the header nor a known name. '
                f'Give "NAME [UNIT]". The names are: {choices}.'
            )
        return named

    def _by_itself(self, header: str) -> Heading | None:
        bare, doubtful = None, None
        for name, unit, set_apart in _partings(tidy(header)) if len(header) <= LONGEST_HEADER else ():
            for role in self._roles_of(name):
                if not unit:
                    bare = bare or Heading(role)
                # "T_f" and "D_in" are names, but "T [F]" and "D [in]" have units.
                if not unit or role.kind is None or (bare and not (set_apart and role == bare.role)):
                    continue
                for spelling in _spellings(unit):
                    with contextlib.suppress(ValueError):
                        if listed_unit(factor_and_unit(spelling)[1] if set_apart else spelling, role.kind):
                            return Heading(role, spelling)
                # In "air temperature" the second word is no unit, but in "air [temperature]" it is meant as one.
                if set_apart and not doubtful and not role.optional and not re.search(r"[;|\[\]]|\),", unit):
                    doubtful = Heading(role, unit)
        return bare or doubtful

    def _roles_of(self, name: str) -> Iterator[Role]:
        if self.case_keys and begins_as_key(name):
            with contextlib.suppress(InputError):
                dotted, key = find_key(name.strip("# "))
                if key.table is None:
                    yield Role(dotted, key.number.kind if key.number else None)
        elif role := self.at_a_place(name):
            yield role
        # "±Q" and "∆T" are not the flow and the temperature, although they have the same plain words.
        elif not re.search("[±∆∂√∑]", name):
            plain = plain_words(name)
            yield from (role for role in self.roles if role.name == name.lower() or re.fullmatch(role.pattern, plain))


def _partings(header: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to part a header into a name and a unit, longest name first, and whether a mark sets the unit apart."""
    header = re.sub(r"[ ,]*[\[(] ?(-|1|fraction)? ?[\])]$|, ?-$|:$", "", header)
    # A unit must not pass for part of the name, as the "l" of "Q (l/s)" would.
    if not re.search(r"[/%\"'°]", header) or re.fullmatch(r"[lzx] ?/ ?d", header, re.IGNORECASE):
        yield header, "", False
    for gap in reversed([*re.finditer(r"[ _,:/\[({]+|(?=%)", header)][:12]):
        name, unit = header[: gap.start()], header[gap.end() :]
        if unit.endswith(("]", "}")) or unit.count(")") > unit.count("("):
            unit = unit[:-1].strip()
        if name and unit and "/" not in name:
            yield name, unit, bool(re.search(r"[,\[({]", gap[0]))


def _spellings(unit: str) -> Iterator[str]:
    unit = re.sub(r"^(in|w|в)[ _]", "", unit, flags=re.IGNORECASE) if len(unit) > 3 else unit
    yield re.sub(r"_(per_)?", "/", unit, flags=re.IGNORECASE)
    yield "%" if unit.lower() == "pct" else unit
