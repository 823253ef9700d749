"""Describes the public names, signatures and flags as plain data, to be held against a release's."""

import argparse
import dataclasses
import importlib
import inspect

import seahha
from seahha.cli import COMMANDS


def public_classes():
    """What `seahha` exports, and the records that a run hands out."""
    run = seahha.minimize(seahha.get_problem("peaks"), budget=12, population=8, probabilities=(0, 0, 1, 0), seed=0)
    step = run.steps[-1]
    fork = seahha.fork(run, at=10, k=9).forks[0]
    records = [run.settings, fork, step, step.surrogate, step.surrogate.fits[0], run.problem.variables[0]]
    return [seahha.Optimizer, seahha.Problem, seahha.Run, *map(type, records)]


def members(cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    return sorted({name for name in [*dir(cls), *fields] if not name.startswith("_")})


def parameters(function):
    return [
        {"name": one.name, "kind": one.kind.name, "default": None if one.default is one.empty else repr(one.default)}
        for one in inspect.signature(function).parameters.values()
    ]


def signatures():
    callables = {name: getattr(seahha, name) for name in seahha.__all__ if name != "SeahhaError"}
    for cls in (seahha.Optimizer, seahha.Problem, seahha.Run):
        methods = inspect.getmembers(cls, callable)
        callables |= {f"{cls.__name__}.{name}": method for name, method in methods if not name.startswith("_")}
    return {name: parameters(function) for name, function in callables.items()}


def flags(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"seahha.cli.{command}").add_arguments(parser)
    return {
        name: {"nargs": action.nargs, "default": repr(action.default), "required": action.required}
        for action in parser._actions
        for name in action.option_strings or [action.dest]
    }


def describe():
    return {
        "names": sorted(seahha.__all__),
        "members": {cls.__name__: members(cls) for cls in public_classes()},
        "signatures": signatures(),
        "flags": {command: flags(command) for command in COMMANDS},
    }
