"""`help` is enough: every public function, every type that comes back, and every table of a case."""

import dataclasses
import doctest
import functools
import inspect
import pydoc
import re
import typing

import pytest

import riserflow
from riserflow.solver.case.editing import keys_in
from riserflow.solver.case.fields import Table, describe_keys

PUBLIC = {
    f"{module.__name__}.{name}".removeprefix("riserflow."): getattr(module, name)
    for module in (riserflow, riserflow.plots, riserflow.closures)
    for name in module.__all__
}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)}
TYPES = {name: each for name, each in PUBLIC.items() if inspect.isclass(each)}
TABLES = {name: each for name, each in TYPES.items() if issubclass(each, Table)}
RESULTS = {name: each for name, each in TYPES.items() if name not in TABLES}
EXAMPLES = {"riserflow": riserflow, "TableFile": riserflow.TableFile} | FUNCTIONS

#: Members that the layers share among themselves. They are no part of the public interface.
INTERNAL = {
    "headline", "left_out", "outcome", "mode", "remedies", "has_mode", "known_cycle", "steady", "seen", "fineness",
    "labels", "in_memory", "shorthand", "tied", "before_throttling",
}  # fmt: skip

#: The ways to say what a number is measured in.
UNIT = re.compile(
    r"\b([Ii]n|or) (m|s|K|W|Pa|rad|kg|N|J|1/s|SI|per cent)(\b|[²³])|\b(unit|share|fraction|ratio|multiple)\b|0 to 1"
)


def entries(documented, heading):
    """The text under each name in one section of a docstring."""
    section = re.search(rf"^{heading}\n-+\n(.*?)(\n\n|\Z)", inspect.getdoc(documented), re.DOTALL | re.MULTILINE)
    found = re.findall(r"^(\S.*)\n((?: +.*\n?)+)", section[1] if section else "", re.MULTILINE)
    return {
        name.lstrip("*"): " ".join([head, *text.split()])
        for head, text in found
        for name in head.partition(" : ")[0].split(", ")
    }


def parts(hint):
    """The types that an annotation names."""
    if typing.get_origin(hint) is None:
        return [part for each in hint for part in parts(each)] if isinstance(hint, list) else [hint]
    return parts(list(typing.get_args(hint)))


def is_a_quantity(hint):
    return hint is float or (typing.get_origin(hint) in (typing.Union, type(int | str)) and float in hint.__args__)


def attributes(result):
    """The annotation of each public field and property."""
    found = typing.get_type_hints(result)
    for name, member in inspect.getmembers_static(result):
        if isinstance(member, property | functools.cached_property):
            found[name] = typing.get_type_hints(getattr(member, "fget", None) or member.func).get("return")
    return {name: hint for name, hint in found.items() if not name.startswith(("_", "model_")) and name not in INTERNAL}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_gives_each_argument_with_its_unit_and_what_comes_back(name):
    function = FUNCTIONS[name]
    described, hints = entries(function, "Parameters"), typing.get_type_hints(function)
    assert list(described) == list(inspect.signature(function).parameters)
    assert bool(entries(function, "Returns")) == (hints.pop("return") is not type(None))
    for argument in (argument for argument, hint in hints.items() if is_a_quantity(hint) and argument != "model"):
        assert UNIT.search(described[argument]) or argument == "thresholds", argument
        assert ("text" in described[argument]) <= (str in parts(hints[argument])), argument


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs_and_returns_nothing_that_floods_a_screen(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name].__doc__, {"__name__": "__main__"}, name, None, 0)
    assert any(name.rpartition(".")[2] in each.source for each in example.examples)
    assert doctest.DocTestRunner(verbose=False).run(example, clear_globs=False).failed == 0

    results = [each for each in example.globs.values() if type(each) in TYPES.values()]
    held = [getattr(each, field, None) for each in results for field in fields_of(each)]
    for each in [*results, *(each for each in held if type(each) in TYPES.values())]:
        assert len(repr(each)) < 1000, type(each)


def fields_of(result):
    return [field.name for field in dataclasses.fields(result)] if dataclasses.is_dataclass(result) else []


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_gives_each_attribute_with_its_unit(name):
    result = RESULTS[name]
    listed = entries(result, "Parameters") | entries(result, "Attributes")
    for attribute, hint in attributes(result).items():
        member = inspect.getattr_static(result, attribute, None)
        own = member.__doc__ if isinstance(member, property | functools.cached_property) else None
        text = listed.get(attribute) or own
        assert text, attribute
        is_labelled = attribute in listed and " : float" not in text
        assert not is_a_quantity(hint) or is_labelled or UNIT.search(text) or "in seconds" in text, attribute


def test_every_type_that_comes_back_is_exported():
    methods = [
        member
        for each in TYPES.values()
        for name, member in vars(each).items()
        if inspect.isfunction(member) and not name.startswith("_")
    ]
    hints = [typing.get_type_hints(each)["return"] for each in [*FUNCTIONS.values(), *methods]]
    hints += [hint for each in TYPES.values() for hint in attributes(each).values()]
    ours = {each for each in parts(hints) if inspect.isclass(each) and each.__module__.startswith("riserflow")}
    assert len(ours) > 60
    assert ours - set(TYPES.values()) == set()


@pytest.mark.parametrize("name", TABLES)
def test_every_key_has_a_meaning(name):
    described = describe_keys(TABLES[name])
    assert [key.name for key in described] == list(keys_in(TABLES[name]))
    assert [key.name for key in described if not key.meaning.endswith(".")] == []


def shown_by_help(thing):
    return pydoc.render_doc(thing, renderer=pydoc.plaintext)


def test_help_on_a_table_lists_its_keys_and_little_else(lab):
    shown = shown_by_help(lab.riser)
    assert "injector_depth : m, required" in shown
    assert "roughness : m, default 4.5e-05" in shown
    assert "outlet_pressure : Pa absolute, default 101325" in shown
    assert "section : list of Section" in shown
    assert "submergence : fraction, input only" in shown
    assert "model_dump" not in shown
    assert len(shown.splitlines()) < 80
    assert 'kind : text, default "water"' in lab.liquid.__doc__


def test_help_on_a_solution_and_a_profile_gives_the_units_of_their_figures():
    shown = shown_by_help(riserflow.Solution)
    assert "liquid_flow : m3/s" in shown
    assert "energy_per_mass : J/kg" in shown
    assert max(map(len, shown.splitlines())) < 200
    assert "friction_gradient : Pa/m" in shown_by_help(riserflow.Profile)


def test_help_defines_every_event_and_figure_of_a_run(lab):
    run = riserflow.simulate(lab, "start-up", cells=8)
    events, figures = (
        set(re.findall(r"`(\w+)`", "".join(re.findall(r"^- [^:]+", part, re.MULTILINE))))
        for part in inspect.getdoc(riserflow.History).split("The figures are:")
    )
    assert (events, figures) == (set(run.events), set(run.figures))


def test_the_repr_of_a_pump_that_delivers_but_fails_says_so():
    assert "verdict fail" in repr(riserflow.solve(riserflow.load_case("kassab", {"riser.max_velocity": 0.1})))
