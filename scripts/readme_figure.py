"""Draw docs/images/blow-up.png, which sets Example 9 beside Example 12."""

import io
from pathlib import Path

from PIL import Image

from rlsproof.core.files import write_files
from rlsproof.paper.examples.drawing import to_png
from rlsproof.paper.examples.fifth_order import EPS
from rlsproof.paper.examples.finite_precision import compare, draw_side_by_side
from rlsproof.paper.examples.runs import Solver

TARGET = Path(__file__).parent.parent / "docs" / "images" / "blow-up.png"


def main() -> None:
    figure = draw_side_by_side(compare(Solver()), compare(Solver(), EPS))
    # A palette makes the file a third of the size. Pillow comes with matplotlib.
    small = io.BytesIO()
    Image.open(io.BytesIO(to_png(figure))).convert("RGB").quantize(128).save(small, "PNG")
    write_files({TARGET: small.getvalue()}, force=True)
    print(TARGET)


if __name__ == "__main__":
    main()
