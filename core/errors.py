"""How ``core`` reports bad input, doubts and progress."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from .language import tr

#: Receives the share of the work done, from 0 to 1. It cancels the work by raising.
Progress = Callable[[float], None]
#: Receives something that the user must know but that does not stop the work.
Warn = Callable[[str], None]


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""


class Grave(str):
    """A warning that the result may be wrong by enough to change a decision. It is listed first, and stays in view."""


def gravest_first(warnings: Iterable[str]) -> list[str]:
    return sorted(warnings, key=lambda warning: not isinstance(warning, Grave))


def reworded(warning: str, text: str) -> str:
    """`text` in place of a warning, and as grave as it was. Joining or formatting strings would lose that."""
    return Grave(text) if isinstance(warning, Grave) else text


def ignore(_: object) -> None:
    """A `Progress` or a `Warn` for callers that want neither."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that takes the work from `start` to `end`."""
    return lambda share: progress(start + share * (end - start))


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items for a message, cut short when they are many."""
    names = [str(item) for item in items]
    if len(names) <= most:
        return ", ".join(names)
    return tr("{first} and {count} more").format(first=", ".join(names[:most]), count=len(names) - most)


def unused(name: str, needed: str) -> str:
    """The warning for a parameter that means nothing without another."""
    return tr("{name} is not used without {needed}.").format(name=name, needed=needed)
