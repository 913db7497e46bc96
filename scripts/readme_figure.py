"""Draw docs/images/blow-up.png, which sets Example 9 beside Example 12."""

import io
from pathlib import Path

from PIL import Image
from timing import SMALL, size

from rlsproof.core.files import write_files
from rlsproof.paper.examples.drawing import to_png
from rlsproof.paper.examples.fifth_order import EPS
from rlsproof.paper.examples.finite_precision import STEPS, compare, draw_side_by_side
from rlsproof.paper.examples.runs import Solver

TARGET = Path(__file__).parent.parent / "docs" / "images" / "blow-up.png"
PALETTE_COLORS = 128  # enough to keep the edges of lines and letters smooth


def main() -> None:
    steps = size(STEPS, small=100)
    figure = draw_side_by_side(compare(Solver(), steps), compare(Solver(), steps, EPS))
    # A palette makes the file a third of the size. Pillow comes with matplotlib.
    png = io.BytesIO()
    Image.open(io.BytesIO(to_png(figure))).convert("RGB").quantize(PALETTE_COLORS).save(png, "PNG")
    if not SMALL:  # a short run must not replace the real figure
        write_files({TARGET: png.getvalue()}, force=True)
        print(TARGET)


if __name__ == "__main__":
    main()
