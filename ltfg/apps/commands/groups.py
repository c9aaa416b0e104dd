"""Options that several commands take, declared once as the fields of a dataclass."""

from collections.abc import Callable, Collection
from dataclasses import fields, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any

Command = Callable[..., None]


def with_groups(without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Show Typer a command's dataclass parameters as their fields. Fields in `without` keep their defaults."""

    def decorate(command: Command) -> Command:
        shown: list[Parameter] = []
        groups: dict[str, Any] = {}
        for own in signature(command).parameters.values():
            if is_dataclass(own.annotation):
                groups[own.name] = own.annotation
                shown += [
                    Parameter(field.name, Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type)
                    for field in fields(own.annotation)
                    if field.name not in without
                ]
            else:
                shown.append(own.replace(kind=Parameter.KEYWORD_ONLY))

        @wraps(command)
        def gathering(**given: Any) -> None:
            for name, group in groups.items():
                given[name] = group(**{each.name: given.pop(each.name) for each in fields(group) if each.name in given})
            command(**given)

        vars(gathering)["__signature__"] = Signature(shown)
        gathering.__annotations__ = {each.name: each.annotation for each in shown}
        return gathering

    return decorate
