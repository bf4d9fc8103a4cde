"""A user's text in a figure: never markup, and never lost to the font."""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager, rcParams
from matplotlib.text import Text

from hydronet.errors import printable


def short(name: str, most: int = 28) -> str:
    """The name on one line. A long one keeps both ends, since either may tell it from its neighbours.

    >>> short("superheater_panel_17", 11)
    'super…el_17'
    """
    name, half = printable(name), (most - 1) // 2
    return name if len(name) <= most else f"{name[:half]}…{name[-half:]}"


def verbatim(*texts: Text) -> None:
    """Show these as written, from any installed font that has their letters. A letter that none has is spelt out."""
    for text in texts:
        text.set(parse_math=False, usetex=False)
        for letter in dict.fromkeys(letter for letter in text.get_text() if not letter.isascii()):
            if _has(font_manager.findfont(text.get_fontproperties()), letter):
                continue
            if family := _family_with(letter):
                text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), family])))
            elif rcParams["svg.fonttype"] != "none":  # otherwise the viewer's fonts draw it
                text.set_text(text.get_text().replace(letter, ascii(letter)[1:-1]))


@cache
def _family_with(letter: str) -> str | None:
    # "Last Resort" draws every letter as a box.
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400)
    fonts = sorted((font.name, font.fname) for font in upright if not font.name.lstrip(".").startswith("Last"))
    return next((name for name, file in fonts if _has(file, letter)), None)


def _has(font_file: str, letter: str) -> bool:
    with suppress(OSError, RuntimeError):
        return font_manager.get_font(font_file).get_char_index(ord(letter)) != 0
    return False
