"""The PDF's fonts: one that ships with the app, and the server's own for other scripts."""

import json
from functools import cache

import font_source_sans_pro
import typst

_UNASSIGNED = "\U000e0fff"
_ONE_LETTER_A_PAGE = b"""
#set page(width: 2cm, height: 2cm, margin: 0pt)
#set text(font: "Source Sans Pro")
#json(bytes(sys.inputs.letters)).map(letter => [#letter]).join(pagebreak())
"""


@cache
def fonts() -> typst.Fonts:
    return typst.Fonts(font_paths=[font_source_sans_pro.font_directory])


def letters_without_a_font(words: str) -> list[str]:
    """Those that come out as the same empty box as a code point that has no letter at all."""
    letters = sorted({letter for letter in words if letter.isalpha() and ord(letter) > 0x17F})
    if not letters:
        return []
    inputs = {"letters": json.dumps([_UNASSIGNED, *letters])}
    box, *drawn = typst.compile(
        _ONE_LETTER_A_PAGE, font_paths=fonts(), format="svg", sys_inputs=inputs
    )
    return [letter for letter, page in zip(letters, drawn, strict=True) if page == box]
