"""The style that all figures share, and saving them."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import matplotlib
import matplotlib_fontja  # noqa: F401  # registers IPAexGothic
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, SubFigure

from ekijo.plots.picture_kinds import picture_kind
from transforms.base.errors import UsageError
from transforms.messages.message import say

# Okabe and Ito's colours, which stay apart in colour blindness.
RED, BLUE, GREY = "#D55E00", "#0072B2", "#666666"
MOST_IN_ONE_PICTURE = 12
_STYLE = {
    "font.family": ["IPAexGothic", "DejaVu Sans"],
    "font.size": 9,
    "text.parse_math": False,  # a name may hold a dollar sign
    "pdf.fonttype": 42,
    "svg.hashsalt": "ekijo",
    "axes.axisbelow": True,
    "grid.color": "#E3E3E3",
}
Drawing = Callable[[SubFigure], None]


def save_drawings(drawings: Sequence[Drawing], path: Path, size_in: tuple[float, float], columns: int = 3) -> None:
    """In a PDF file each has a page; in a picture they stand side by side. A failure leaves no half-written file."""
    kind = picture_kind(path)
    if kind != "pdf" and len(drawings) > MOST_IN_ONE_PICTURE:
        raise UsageError(say("picture_not_drawn.too_many", count=len(drawings)))
    buffer = io.BytesIO()
    with _styled():
        if kind == "pdf":
            with PdfPages(buffer) as pages:
                for drawing in drawings:
                    pages.savefig(_figure([drawing], size_in, 1))
        else:
            _figure(drawings, size_in, min(len(drawings), columns)).savefig(buffer, format=kind, dpi=130)
    path.write_bytes(buffer.getvalue())


def _figure(drawings: Sequence[Drawing], size_in: tuple[float, float], columns: int) -> Figure:
    rows = -(-len(drawings) // columns)
    figure = Figure((size_in[0] * columns, size_in[1] * rows))
    for drawing, part in zip(drawings, figure.subfigures(rows, columns, squeeze=False).flat, strict=False):
        drawing(part)
    return figure


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the box that is drawn says as much
        yield
