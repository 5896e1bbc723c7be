"""Turning figures into SVG, in processes of their own.

vl-convert holds the interpreter's lock while it draws, which would stall every other user's screen.
"""

import json
import sys
from collections.abc import Sequence
from subprocess import DEVNULL, PIPE, Popen

import font_source_sans_pro

from peclinic.charts.figure import Figure
from peclinic.threads import core_count, share_out

_WIDTH = 760
_MOST_PROCESSES, _FIGURES_PER_PROCESS = 4, 6
_PROGRAM = """
import json, sys, vl_convert
vl_convert.register_font_directory(sys.argv[1])
for line in sys.stdin:
    print(json.dumps(vl_convert.vegalite_to_svg(line, allowed_base_urls=[])), flush=True)
"""


def draw(figures: Sequence[Figure]) -> list[str]:
    """The screen's own figures, at the width of a page."""
    svgs, waiting = [""] * len(figures), iter(enumerate(figures))

    def take_figures(_process: int) -> None:
        command = [sys.executable, "-P", "-c", _PROGRAM, font_source_sans_pro.font_directory]
        # Its errors could quote a figure's text, so they are not passed on.
        with Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, text=True) as process:
            answers = iter(process.stdout or ())
            for index, figure in waiting:
                spec = figure.spec() | ({"width": _WIDTH} if figure.stretches else {})
                print(json.dumps(spec), file=process.stdin, flush=True)
                svgs[index] = json.loads(next(answers, ""))

    wanted = -(-len(figures) // _FIGURES_PER_PROCESS)
    share_out(take_figures, range(min(wanted, core_count(), _MOST_PROCESSES)))
    return svgs
