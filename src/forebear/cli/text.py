"""Printing text that may have come from a user's file."""


def printable(line: str) -> str:
    """A name in a file must not be able to steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in line)


def show(line: str = "") -> None:
    print(printable(line))
