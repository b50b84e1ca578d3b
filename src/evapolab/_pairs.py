"""KEY=VALUE text, as typed on the command line or in the dashboard."""

from evapolab.errors import InputError


def pairs(items: list[str] | None, where: str) -> dict[str, str]:
    for item in items or ():
        if "=" not in item:
            raise InputError(
                "{where} takes KEY=VALUE with no spaces round the =, not '{item}'.", where=where, item=item
            )
    return {key.strip(): value.strip() for key, value in (item.split("=", 1) for item in items or ())}
