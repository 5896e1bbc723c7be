"""The PDF's fonts: one that ships with the app, and the server's own for other scripts."""

import unicodedata
from functools import cache, lru_cache

import font_source_sans_pro
import typst

# The shipped font has every letter up to here.
_END_OF_LATIN = 0x17F
# Private, unassigned and surrogate code points are no text that an archive could rely on.
_NEVER_PRINTED = ("Co", "Cn", "Cs")
_ONE_LETTER = b'#text(font: "Source Sans Pro", "a" + sys.inputs.letter)'


@cache
def fonts() -> typst.Fonts:
    return typst.Fonts(font_paths=[font_source_sans_pro.font_directory])


@lru_cache(20_000)
def _has_a_font(letter: str) -> bool:
    """Typst refuses to write PDF/A with a letter that it cannot draw."""
    if unicodedata.category(letter) in _NEVER_PRINTED:
        return False
    try:
        typst.compile(
            _ONE_LETTER, font_paths=fonts(), sys_inputs={"letter": letter}, pdf_standards=["a-2b"]
        )
    except typst.TypstError:
        return False
    return True


def letters_without_a_font(words: str) -> list[str]:
    return sorted(
        each for each in set(words) if ord(each) > _END_OF_LATIN and not _has_a_font(each)
    )
