"""Sixty students on one server, each with a change every ten seconds; then with four hogs too."""

import asyncio
import os
import random
import time

import numpy as np
import psutil
from websockets.asyncio.client import connect

from tests.benchmarks.student import Student
from tests.browser.driver import server_process

STUDENTS, PERIOD, STEPS_BETWEEN = 60, 10.0, 8
ARRIVAL = 30.0  # seconds over which they open the page; the class then lasts for SECONDS
SECONDS = float(os.environ.get("CROWD_SECONDS", 180))
WORST = "x^2+y^2+" + "+".join(f"sin({i}x*cos(y+{i}))^2" for i in range(1, 180))


async def change_something(student, dice):
    kind = dice.choice(["start", "start", "Problem", "Method", "objective"])
    if kind == "start":
        x0, x1, y0, y1 = student.window
        await student.ask("change", start=[dice.uniform(x0, x1), dice.uniform(y0, y1)])
    elif kind == "objective":
        text = f"{dice.randint(1, 100)}(y - x^2)^2 + ({dice.random():.3f} - x)^2"
        await student.set("Objective f(x, y)", string_value=text)
    else:
        await student.set(kind, string_value=dice.choice(student.widgets[kind][0].options))


async def study(student, end, seed):
    dice = random.Random(seed)
    await asyncio.sleep(dice.uniform(0, ARRIVAL))
    await student.open()
    due = time.monotonic()
    while due < end:
        await student.prefetch()
        for step in range(1, STEPS_BETWEEN + 1):
            await asyncio.sleep(due + step - time.monotonic())
            await student.step()
        due += PERIOD
        await asyncio.sleep(due - time.monotonic())
        await change_something(student, dice)


async def worst_formula(student, lap):
    await student.set("Objective f(x, y)", string_value=f"{WORST}+{lap}")
    await student.prefetch()


async def longest_run(student, lap):
    if not lap:
        await student.set("Method", string_value=find_option(student, "Method", "Cauchy point"))
        await student.set("Max iterations", string_value="100000")
    await student.set("Objective f(x, y)", string_value=f"1e6(y - x^2)^2 + ({lap + 1} - x)^2")


async def basins(student, lap):
    await student.set("Method", string_value=find_option(student, "Method", "Cauchy point"))
    await student.set("Basins", bool_value=True)
    await student.ask("change", window=[-2 - lap, 2, -2, 2 + lap])
    for _ in range(20):
        await student.ask("steps", underlay=True)


async def export(student, _):
    await student.ask("change", action="export")
    await student.set("Format", string_value=find_option(student, "Format", ".pptx"))
    await student.set("Build the file", trigger_value=True)


def find_option(student, label, part):
    return next(option for option in student.widgets[label][0].options if part in option)


async def hog(student, end, work):
    await student.open()
    lap = 0
    while time.monotonic() < end:
        await work(student, lap)
        lap += 1
    print(f"  {work.__name__}: {lap} times", flush=True)


async def visit(url, behave, *arguments):
    address = url.replace("http", "ws") + "/_stcore/stream"
    async with connect(address, max_size=None, proxy=None, open_timeout=60) as socket:
        student = Student(url, socket)
        await behave(student, *arguments)
        return student


async def watch_memory(process, end):
    sizes = []
    while time.monotonic() < end:
        await asyncio.sleep(1)
        sizes.append(process.memory_info().rss / 1e6)
    return sizes


async def hold_class(url, process, seconds, hogs):
    seconds += ARRIVAL
    end, busy = time.monotonic() + seconds, sum(process.cpu_times()[:2])
    sizes, *visitors = await asyncio.gather(
        watch_memory(process, end),
        *(visit(url, study, end, seed) for seed in range(STUDENTS)),
        *(visit(url, hog, end, work) for work in hogs),
    )
    busy = (sum(process.cpu_times()[:2]) - busy) / (time.monotonic() - end + seconds)
    errors = [error for visitor in visitors for error in visitor.errors]
    print(f"  {len(errors)} errors {errors[:3]}; the server used {busy:.2f} cores")
    answers = [answer for student in visitors[:STUDENTS] for answer in student.answers]
    for kind in ("open", "change", "steps"):
        times = [seconds for name, seconds in answers if name == kind]
        usual, slow, slowest = np.quantile(times, [0.5, 0.95, 1])
        print(
            f"  {len(times):5} × {kind:6} median {usual:.2f} s, 95% {slow:.2f}, max {slowest:.2f}"
        )
    sixths = " ".join(f"{part.max():.0f}" for part in np.array_split(np.array(sizes), 6))
    print(f"  Most memory in each sixth of the time, MB: {sixths}", flush=True)


def main():
    for seconds, hogs in (SECONDS, []), (SECONDS / 3, [worst_formula, longest_run, basins, export]):
        print(f"For {seconds:.0f} s, with {len(hogs)} hogs:", flush=True)
        with server_process() as (url, process):
            asyncio.run(hold_class(url, psutil.Process(process.pid), seconds, hogs))
