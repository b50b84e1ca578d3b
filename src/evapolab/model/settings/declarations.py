"""How a setting is declared, and how its declaration is read back."""

from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, Field

from evapolab._messages import Message


def setting(
    default: Any,
    label: str,
    help: str,
    limits: tuple[float, float, float] | None = None,
    unit: str = "",
    none: str = "",
) -> Any:
    """`limits` is lowest, highest and a slider's step; `none` says what None stands for."""
    low, high, step = limits or (None, None, None)
    extra: dict[str, Any] = {"limits": (low, high, step) if limits else None, "unit": unit, "none": none}
    return Field(default, title=label, description=help, ge=low, le=high, json_schema_extra=extra)


@dataclass(frozen=True)
class Declaration:
    """One setting, in the form that widgets, tables and error messages need."""

    name: str
    label: str
    help: str
    default: Any
    kind: type
    choices: tuple[str, ...]
    limits: tuple[float, float, float] | None
    unit: str
    none: str

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        if self.choices:
            text = ", ".join(self.choices)
        elif self.limits:
            text = (
                Message("{limits:,.10g} to {limits2:,.10g}", limits=self.limits[0], limits2=self.limits[1])
                + f" {self.unit}".rstrip()
            )
        elif self.kind is bool:
            text = Message("true or false")
        else:
            text = "x,y" if self.name.endswith("_xy") else Message("numbers separated by commas")
        return Message("{text}, or none ({none})", text=text, none=self.none) if self.none else text


def _declare(name: str, field: Any) -> Declaration:
    kind: Any = field.annotation
    if get_origin(kind) in (Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    kind = str if choices else get_origin(kind) or kind
    extra: Any = field.json_schema_extra
    return Declaration(name, str(field.title), str(field.description), field.default, kind, choices, **extra)


def declarations_of(model: type[BaseModel]) -> dict[str, Declaration]:
    return {name: _declare(name, field) for name, field in model.model_fields.items()}
