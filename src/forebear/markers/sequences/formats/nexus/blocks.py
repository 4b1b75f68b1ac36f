"""A NEXUS file as blocks of commands, without its comments."""

import re
from typing import NamedTuple

from forebear.cautions import Code
from forebear.data.options import some
from forebear.data.source import Source
from forebear.markers.sequences.formats.draft import blanked

_COMMENT = re.compile(r"\[(?:[^\[\]]|\[[^\[\]]*\])*+\]")  # one may hold another
_STATEMENT = re.compile(r"""((?:[^;'"]++|'[^'\n]*'|"[^"\n]*"|['"])*+)(;|\Z)""")
_WORD = re.compile(r"""'((?:[^']|'')*)'|"([^"]*)"|([^\s,]+)""")
_SETTING = re.compile(r"""(\w+)(?:\s*=\s*("[^"]*"|\S+))?""")


class NexusCommand(NamedTuple):
    """One statement of a block, such as `FORMAT DATATYPE=DNA;`."""

    line: int  # on which its name stands
    name: str  # in lower case
    text: str  # what follows the name
    is_closed: bool  # by a semicolon

    def settings(self) -> dict[str, str]:
        """Returns its `key=value` pairs, by lower-case key. A key that stands alone is `yes`."""
        pairs = _SETTING.findall(self.text)
        return {key.lower(): value.strip("'\"") or "yes" for key, value in pairs}

    def rows(self) -> list[tuple[int, list[str]]]:
        """Returns the number and the words of each line that has any."""
        lines = enumerate(map(words, self.text.split("\n")), self.line)
        return [(number, found) for number, found in lines if found]


class NexusBlock(NamedTuple):
    """The commands between `BEGIN name;` and `END;`."""

    name: str  # in lower case
    commands: list[NexusCommand]

    def find(self, name: str) -> NexusCommand | None:
        """Returns the first command of this name, or None."""
        return next((each for each in self.commands if each.name == name), None)

    def settings(self, name: str) -> dict[str, str]:
        """Returns the `key=value` pairs of the first command of this name, if there is one."""
        return command.settings() if (command := self.find(name)) else {}


def words(text: str) -> list[str]:
    """Splits a text at spaces and commas, except within quotes, which are removed."""
    return [one.replace("''", "'") or two or bare for one, two, bare in _WORD.findall(text)]


def read_blocks(source: Source) -> list[NexusBlock]:
    """Returns the file's blocks, and warns of any text that is outside them all."""
    text = _COMMENT.sub(blanked, source.text)
    text = re.sub(r"(?is)\A.*?#nexus", blanked, text, count=1)
    blocks: list[NexusBlock] = []
    stray = []  # the lines of text outside any block
    line, is_open = 1, False
    for found in _STATEMENT.finditer(text):
        statement, start = found[1], line
        line += statement.count("\n")
        # Remarks between blocks have no semicolon, so a block may begin within a statement.
        begin = re.search(r"(?im)^[ \t]*begin\s+(\w+)\s*\Z", statement[-200:])
        head = re.match(r"\s*(\w*)", statement)
        assert head
        name, at = head[1].lower(), start + head[0].count("\n")
        if begin:
            if name != "begin" and not name.startswith("end"):
                stray.append(str(at))
            blocks.append(NexusBlock(begin[1].lower(), []))
            is_open = True
        elif name in ("end", "endblock"):
            is_open = False
        elif is_open and statement.strip():
            command = NexusCommand(at, name, statement[head.end() :], is_closed=bool(found[2]))
            blocks[-1].commands.append(command)
        elif statement.strip():
            stray.append(str(at))
    if stray:
        message = f"text outside any block was left out, from line(s) {some(stray)}"
        source.warn(Code.LEFT_OUT, message, "put any sequences inside the matrix")
    return blocks
