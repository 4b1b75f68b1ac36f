"""The one kind of failure that users see."""

import difflib
from collections.abc import Iterable

EXIT_STATUS = 2
PREFIX = "error: "


class ForebearError(Exception):
    """A fault the user can mend. The message names the file, the place and the cure."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """The cure for a word that is not among the choices."""
    names = list(choices)
    close = [name for name in names if name.lower() == str(word).lower()]
    close = close or difflib.get_close_matches(str(word), names, n=1)
    if close:
        return f"did you mean {' or '.join(map(repr, close))}?"
    return f"choose from {', '.join(names)}" if names else "remove it"
