"""Draws the manual's pictures from the real window, on the synthetic examples.

    xvfb-run -s "-screen 0 1366x768x24" python -m tests.manual_pictures [NAME ...]

With no names it draws them all. Each goes to docs/NAME.png.
"""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.driver import Driver

DOCS = Path(__file__).parents[1] / "docs"

# The example, the tab and the view. A task shows its decision, and a tab's page another view.
PICTURES = {
    "task-inspections": ("barrels", "Fleet", "Spares and risks"),
    "fleet": ("barrels", "Fleet", "Forecast"),
    "data": ("barrels", "Data", "Table"),
    "task-failures": ("barrels-2020", "Likelihood", "Probability plot"),
    "likelihood": ("barrels-2020", "Likelihood", "Contours"),
    "sampler": ("barrels-2020", "Sampler", "Answer"),
    "task-work-orders": ("depot", "Depot", "What to buy"),
    "depot": ("depot", "Depot", "What hurts"),
    "task-engine-log": ("engines", "Engines", "Watch list"),
    "engines": ("engines", "Engines", "Each engine"),
    "life-left": ("engine-life", "Engines", "Life left"),
    "task-measurements": ("bores", "Damage", "Measured wear"),
    "task-load-history": ("booms", "Damage", "Load history"),
    "damage": ("frigates", "Damage", "Power settings"),
    "task-stress-test": ("strands", "Models", "Service"),
    "models": ("strands", "Models", "Compare"),
}


def draw(names):
    driver, opened = Driver(), None
    for name in names:
        example, tab, view = PICTURES[name]
        if example != opened:
            driver.example(example, tab)
            opened = example
        driver.tab(tab).open_view(view)
        driver.settle()
        path = DOCS / f"{name}.png"
        driver.screenshot(path)
        # A palette takes two thirds off the size. The octree keeps the colours of thin lines.
        few = Image.open(path).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
        few.save(path, optimize=True)
        print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)
    driver.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["WEAROUT_HOME"] = home  # no preferences or recent projects of the author's
        draw(sys.argv[1:] or PICTURES)
