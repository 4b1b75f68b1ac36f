"""Fonts for names in scripts that matplotlib's own font lacks, such as Chinese or Thai."""

from collections.abc import Iterator
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from forebear.cautions import Caution, Code

_PLACEHOLDERS = "lastresort"  # a font that answers for every character, with a box
_MOST_SHOWN = 8


def _lacking(family: str | list[str], characters: set[str]) -> set[str]:
    """Returns those of the characters that a font family cannot draw."""
    wanted = font_manager.FontProperties(family=[family] if isinstance(family, str) else family)
    try:
        font = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):  # removed since it was listed, or unreadable
        return characters
    if not font.scalable:
        return characters
    return {each for each in characters if not font.get_char_index(ord(each))}


def _installed_families() -> Iterator[str]:
    """Yields the names of the installed font families, proportional sans-serif ones first."""
    manager = font_manager.fontManager
    # matplotlib lists fonts once, and would never see one that was installed on our advice.
    for path in sorted({*font_manager.findSystemFonts()} - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            manager.addfont(path)
    families = {font.name for font in manager.ttflist}
    for name in sorted(families, key=lambda name: ("Sans" not in name, "Mono" in name, name)):
        if _PLACEHOLDERS not in name.lower().replace(" ", ""):
            yield name


def add_fallback_fonts(figure: Figure) -> Caution | None:
    """Adds fonts for characters that the usual one lacks. Returns a warning if some are in none."""
    texts = figure.findobj(Text)
    usual = font_manager.FontProperties().get_family()
    used = {each for text in texts for each in text.get_text() if each.isprintable()}
    if not (missing := _lacking(usual, used)):
        return None
    fallbacks = []
    for family in _installed_families():
        if (still := _lacking(family, missing)) != missing:
            missing = still
            fallbacks.append(family)
        if not missing:
            break
    if fallbacks:
        for text in texts:
            text.set_fontfamily([*usual, *fallbacks])
    if not missing:
        return None
    return Caution(
        Code.MISSING_FONT,
        f"no installed font has {' '.join(sorted(missing)[:_MOST_SHOWN])}, so the figure "
        "shows boxes",
        "install one that does, such as Noto Sans, delete the figure and run again",
    )
