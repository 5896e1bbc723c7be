"""Handing a document to Typst as data, never as markup."""

import json
from pathlib import Path
from typing import Any

import typst

from peclinic import text
from peclinic.report.document import Document
from peclinic.report.drawing import Drawing
from peclinic.report.fonts import fonts, letters_without_a_font

_HERE = Path(__file__).parent
_PREVIEW_PPI = 110


def _code(letter: str) -> str:
    return f"U+{ord(letter):04X}"


def font_warning(words: str) -> str:
    if not (missing := letters_without_a_font(words)):
        return ""
    return (
        f"This server has no font for some letters ({text.listed(map(_code, missing), 5)}), so the "
        "PDF gives their Unicode numbers in brackets."
    )


def _inputs(document: Document, started: Drawing | None) -> dict[str, str]:
    """PDF/A forbids the empty box for a letter without a font, and its number says more."""
    with started or Drawing() as drawing:
        parts = {"content": document.content(drawing), "svgs": drawing.finish()}
    inputs = {name: json.dumps(part, ensure_ascii=False) for name, part in parts.items()}
    every = "".join(inputs.values())
    numbers = {ord(letter): f"[{_code(letter)}]" for letter in letters_without_a_font(every)}
    return {name: words.translate(numbers) for name, words in inputs.items()} | {
        "font_warning": font_warning(every)
    }


def _compile(document: Document, inputs: dict[str, str], **options: Any) -> Any:
    names = ("page.typ", f"{document.KIND.value}.typ")
    template = b"\n".join((_HERE / name).read_bytes() for name in names)
    return typst.compile(template, font_paths=fonts(), sys_inputs=inputs, **options)


def write_pdf(document: Document, started: Drawing | None = None) -> bytes:
    """Give it as PDF/A-2b; or, where its text breaks that standard, as a PDF that says so."""
    inputs = _inputs(document, started)
    try:
        return bytes(_compile(document, inputs, pdf_standards=["a-2b"]))
    except typst.TypstError:
        warning = f"{inputs['font_warning']} This file is not PDF/A, as a letter in it has no font."
        return bytes(_compile(document, inputs | {"font_warning": warning.strip()}))


def preview_pages(document: Document) -> list[bytes]:
    """Give each page as PNG."""
    pages = _compile(document, _inputs(document, None), format="png", ppi=_PREVIEW_PPI)
    return [pages] if isinstance(pages, bytes) else list(pages)
