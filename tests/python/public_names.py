"""All public names, parameters and flags. Run this file as a script to record new ones."""

import importlib
import inspect
import pkgutil

from places import DATA

import secondsheet as ss
from secondsheet._cli import build_parser

RECORD = DATA / "public_names.txt"


def describe(name, item):
    yield name
    if inspect.isclass(item):
        own = [base for base in item.__mro__ if base.__module__.startswith("secondsheet")]
        members = {key: value for base in own[::-1] for key, value in vars(base).items()}
        fields = {key: None for base in own for key in inspect.get_annotations(base)}
        for key, member in (fields | members).items():
            if not key.startswith("_") or key in ("__init__", "__call__"):
                yield from describe(f"{name}.{key}", getattr(member, "__func__", member))
    elif inspect.isfunction(item):
        for place, parameter in enumerate(inspect.signature(item).parameters.values()):
            if not parameter.name.startswith("_") and parameter.name not in ("self", "cls"):
                where = place if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else "keyword"
                default = (
                    "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
                )
                yield f"{name}({where}: {parameter.name}{default})"


def public_items():
    spaces = [
        m.name for m in pkgutil.iter_modules(ss.__path__, "secondsheet.") if "._" not in m.name
    ]
    for module in map(importlib.import_module, ["secondsheet", *spaces]):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def public_functions():
    """Those of the modules, and the methods of their classes."""
    found = {}
    for _, item in public_items():
        members = inspect.getmembers(item) if inspect.isclass(item) else [("own", item)]
        for name, member in members:
            function = getattr(member, "__func__", member)
            ours = inspect.isfunction(function) and "secondsheet" in function.__module__
            if ours and (name[0] != "_" or name == "__call__"):
                found[function] = None
    return list(found)


def public_names():
    for name, item in public_items():
        yield from describe(name, item)
    for command, parser in build_parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"secondsheet {command} {flag}"


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(set(public_names()))), "utf-8")
