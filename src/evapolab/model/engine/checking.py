"""Mistakes in a wiring table, found when it is imported rather than when some preset first needs them."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from evapolab.errors import suggest
from evapolab.model.engine.rules import (
    Attempt,
    Choice,
    Entry,
    Layer,
    Read,
    Rule,
    Sample,
    Use,
    Wiring,
    parameters_of,
)


class WiringError(Exception):
    """A fault in the table itself, not in what a user gave."""


def joined(parts: Collection[Wiring]) -> Wiring:
    counts = Counter(name for part in parts for name in part)
    if twice := [name for name, count in counts.items() if count > 1]:
        raise WiringError(f"Two entries have one name: {', '.join(twice)}.")
    return {name: entry for part in parts for name, entry in part.items()}


def check_wiring(wiring: Wiring, given: Mapping[str, Collection[str]]) -> None:
    """`given` holds the names that come from outside the table, each with its choices if it has any."""
    faults = [f"'{name}' is both a setting and an entry." for name in wiring if name in given]
    known: dict[str, Collection[str]] = {**dict.fromkeys(wiring, ()), **given}
    faults += [f"In '{name}': {fault}" for name, entry in wiring.items() for fault in _faults(entry, known)]
    if faults:
        raise WiringError("\n".join(faults))


def _faults(rule: Entry, known: Mapping[str, Collection[str]]) -> Iterator[str]:
    parts: Collection[Rule] = ()
    match rule:
        case str() if rule not in known:
            yield f"'{rule}' names nothing. {suggest(rule, known)}"
        case Use():
            step, parameters, parts = rule.step.__name__, parameters_of(rule.step), [*rule.bindings.values()]
            yield from (f"{step} has no parameter '{n}'." for n in rule.bindings if n not in parameters)
            yield from (f"{step} is given nothing for '{n}'." for n in parameters if n not in rule.bindings)
        case Choice():
            parts = (rule.selector, *rule.options.values())
            choices = known.get(rule.selector, ()) if isinstance(rule.selector, str) else ()
            yield from (f"{rule.selector}={c} has no rule." for c in choices if c not in rule.options)
        case Layer() | Attempt():
            parts = (rule.rule,)
        case Read():
            parts = (rule.source,)
        case Sample():
            parts = (rule.pixels, *rule.layers)
        case tuple():
            parts = rule
    for part in parts:
        yield from _faults(part, known)
