"""What a released version offers, every later one must. Add to interface.txt; change nothing."""

import dataclasses
import inspect
from pathlib import Path

import typer.main

import paretolens
from paretolens.preference.advice import Advice
from paretolens.rules.rule import Rule
from paretolens.search.registry import METHODS
from paretolens.study.comparing.fronts import FrontComparison
from paretolens.study.completeness import Completeness
from paretolens.study.experiments.recording import Recorded
from paretolens_dashboard.app import create_app
from paretolens_dashboard.cli import app
from paretolens_dashboard.workspace import Workspace

PINNED = Path(__file__).with_name("interface.txt")
# Of classes that are handed out or only constructed, the members that the manual names.
RETURNED = {
    Advice: "projection outcome ruled_out reasons cones favoured is_at_limit project trade walk "
    "more_would_change_little",
    Completeness: "settled gap delta_plus headline advice larger_front region may_pay",
    Recorded: "counts notices queries refusals",
    FrontComparison: "sentence before after gains losses settled",
    Rule: "significance unsignificance covers export terms by_chance",
    paretolens.Problem: "from_arrays name variables objectives constraints",
}
WHOLE = (paretolens.Study, paretolens.HausdorffArchive)


def arguments(name, function):
    """Give each argument a line of its own, so that a new optional one breaks none."""
    yield name
    parameters = inspect.signature(function).parameters.values()
    for position, parameter in enumerate(p for p in parameters if p.name != "self"):
        place = position if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else "keyword"
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"


def members(owner, names):
    fields = [f.name for f in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    for name in names:
        member = None if name in fields else getattr(owner, name)
        title = f"{owner.__name__}.{name}"
        yield from (
            arguments(title, member) if inspect.isroutine(member) and callable(member) else [title]
        )


def interface(folder):
    for name in paretolens.__all__:
        exported = getattr(paretolens, name)
        yield from [name] if name == "ParetolensError" else arguments(name, exported)
    for owner in WHOLE:
        yield from members(owner, [name for name in dir(owner) if not name.startswith("_")])
    for owner, names in RETURNED.items():
        yield from members(owner, names.split())
    yield from (f"method {name}" for name in METHODS)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"paretolens {name} {flag}" for p in command.params for flag in p.opts)
    routes = create_app(Workspace(folder)).server.url_map.iter_rules()
    yield from (f"route {route}" for route in routes if "/_" not in str(route))


def test_the_interface_is_the_pinned_one(tmp_path):
    now, pinned = set(interface(tmp_path)), set(PINNED.read_text("utf-8").splitlines())
    assert pinned - now == set(), "this breaks programs written against a released version"
    assert now - pinned == set(), "if these are meant to be public for good, add them"


def test_every_method_that_can_be_named_has_its_options_exported():
    assert {method.__name__ for method in METHODS.values()} <= set(paretolens.__all__)
