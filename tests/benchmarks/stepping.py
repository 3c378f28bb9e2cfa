"""A step and a click in the player, beside a plain Streamlit slider and `st.plotly_chart`."""

import math
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import sync_playwright

import tutor
from tests.browser import chromium
from tests.browser.driver import App, serving

HERE = Path(__file__).parent
STOPWATCH = (HERE / "stopwatch.js").read_text()
SCREEN = {"width": 1280, "height": 720}
PLAYER = "document.querySelector('[data-testid=player]').dataset"
PLOT = "document.querySelector('.js-plotly-plot')._fullData[1].x"
COUNT_RUNS = f"""() => {{
    window.starts = new Set();
    const look = () => window.starts?.add({PLAYER}.start) && requestAnimationFrame(look);
    look();
}}"""
CLICKS = [(0.2 + 0.05 * i, 0.7 - 0.4 * (i % 2)) for i in range(13)]


def streamlit_app(script):
    flags = ["--server.address=127.0.0.1", "--server.headless=true"]
    flags += ["--browser.gatherUsageStats=false", "--server.port"]
    return serving([sys.executable, "-m", "streamlit", "run", str(HERE / script), *flags])


@contextmanager
def new_page():
    with sync_playwright() as playwright:
        yield chromium.launch(playwright).new_page(viewport=SCREEN)


def timed(page, state, action, rest):
    page.evaluate(STOPWATCH, state)
    action()
    milliseconds = page.evaluate("window.lap")
    page.wait_for_timeout(rest)
    return milliseconds


def plain_times(page):
    with streamlit_app("plain_app.py") as url:
        page.goto(url)
        page.wait_for_selector(".js-plotly-plot .contour")
        page.get_by_role("slider").focus()
        keys = ["ArrowRight"] * 10 + ["ArrowLeft"] * 10
        press = page.keyboard.press
        steps = [timed(page, f"{PLOT}.length", partial(press, key), 700) for key in keys]

        page.goto(f"{url}/?clicks=1")
        page.wait_for_selector(".js-plotly-plot .contour")
        page.wait_for_timeout(1500)
        box, clicks = page.locator(".nsewdrag").bounding_box(), []
        for across, down in CLICKS:
            at = box["x"] + across * box["width"], box["y"] + down * box["height"]
            page.mouse.move(*at)
            page.wait_for_timeout(300)
            clicks.append(timed(page, f"{PLOT}[0]", partial(page.mouse.click, *at), 900))
        page.goto("about:blank")
    # Now and then the slider loses a key, which gives no time.
    return median(filter(None, steps)), median(filter(None, clicks))


def step_times(app):
    """At about six steps a second.

    Those that change the landscape are left out: Plotly then draws new contours.
    """
    app.settle()
    app.player.focus()
    times, press = [], partial(app.page.keyboard.press, "ArrowRight")
    for step in range(min(app.steps - 1, 40)):
        before = app.find(".badge").inner_text()
        milliseconds = timed(app.page, f"{PLAYER}.step", press, 120 + step % 17)
        times += [milliseconds] * (app.find(".badge").inner_text() == before)
    return times


def jump_times(app):
    """A whole iteration ahead, which the player has not laid out beforehand."""
    app.go_to(0)
    times, press = [], partial(app.page.keyboard.press, "ArrowRight")
    while len(times) < 8 and app.step < app.steps - 1:
        app.page.keyboard.down("Shift")
        times.append(timed(app.page, f"{PLAYER}.step", press, 120))
        app.page.keyboard.up("Shift")
    return times


def drag_times(app, method):
    """A what-if, moved a value at a time. The pointer and the keys take the same way from there."""
    app.show(tutor.METHODS[method])
    app.player.focus()
    app.page.keyboard.press("w")
    app.settle()
    state, press = "document.querySelector('.what-if').dataset.choice", app.page.keyboard.press
    press("Home")
    app.page.wait_for_timeout(200)
    times = [timed(app.page, state, partial(press, "ArrowRight"), 60 + i) for i in range(30)]
    press("Escape")
    return times


def repaints_a_second(app, seconds=4):
    """New paths, while the start is dragged round a circle with a move every frame."""
    app.page.evaluate(COUNT_RUNS)
    app.page.mouse.move(*app.map_point(0.8, 0.5))
    app.page.mouse.down()
    (x, y), began = app.map_point(0.5, 0.5), time.perf_counter()
    while (age := time.perf_counter() - began) < seconds:
        app.page.mouse.move(x + 140 * math.cos(2 * age), y + 140 * math.sin(2 * age))
    count = app.page.evaluate("[window.starts.size - 1, window.starts = null][0]")
    app.page.mouse.up()
    app.settle()
    return count / age


def main():
    with new_page() as page:
        plain_step, plain_click = plain_times(page)
        print(
            f"Plain Streamlit: a step {plain_step:.0f} ms, click to new path {plain_click:.0f} ms"
        )
        with serving() as url:
            app = App(page, url)
            app.settle()
            click = median(
                timed(page, f"{PLAYER}.start", partial(page.mouse.click, *app.map_point(*at)), 900)
                for at in CLICKS
            )
            print(f"Click to new path: {click:.0f} ms, {plain_click / click:.1f} times faster")
            print(f"Dragging the start: {repaints_a_second(app):.1f} new paths a second")
            for name, method in (("the radius", "dogleg"), ("t", "cauchy")):
                drag = median(drag_times(app, method))
                print(f"Dragging {name}: {drag:.1f} ms, {plain_step / drag:.0f} times faster")
            print(f"{'A step':26} median  95th percentile  times faster    a jump")
            for name, method in tutor.METHODS.items():
                app.show(method)
                times = step_times(app)
                usual, slow = median(times), quantiles(times, n=20, method="inclusive")[-1]
                print(
                    f"{name:24} {usual:5.1f} ms {slow:13.1f} ms {plain_step / usual:13.0f} "
                    f"{median(jump_times(app)):6.0f} ms"
                )
