"""Frames a second in the Likelihood tab while a slider is dragged, on the barrel data.

A frame is a new posterior, its contours and a repaint. Run it under a real X server.
"""

import time

from PySide6.QtCore import QEventLoop, QTimer

from tests.driver import Driver

SECONDS = 3
MOUSE_EVENTS_A_SECOND = 125


def drag(driver, tab, name):
    slider, view, loop = driver.find(f"{name}_slider"), tab.views.currentWidget(), QEventLoop()
    canvas, shown, paint = view.plots[1].canvas, set(), view.plots[1].canvas.paintEvent
    moves = iter(range(10**6))

    def painted(event):
        paint(event)
        shown.add(view.page)

    mouse = QTimer(interval=1000 // MOUSE_EVENTS_A_SECOND)
    mouse.timeout.connect(lambda: slider.setValue(100 + abs(next(moves) % 400 - 200)))
    canvas.paintEvent = painted
    slider.setSliderDown(True)
    start, busy = time.perf_counter(), time.process_time()
    mouse.start()
    QTimer.singleShot(1000 * SECONDS, loop.quit)
    loop.exec()
    mouse.stop()
    frames, busy = len(shown), time.process_time() - busy
    rate = frames / (time.perf_counter() - start)
    slider.setSliderDown(False)
    canvas.paintEvent = paint
    driver.settle()
    print(f"{name:12} {rate:5.1f} frames a second, {1000 * busy / frames:.1f} ms of CPU a frame")


def main():
    driver = Driver()
    tab = driver.example("barrels-2020", "Likelihood")
    driver.click("Prior")
    for name in ("rated_life", "shape_alpha", "scale_rate"):
        drag(driver, tab, name)
    driver.close()


if __name__ == "__main__":
    main()
