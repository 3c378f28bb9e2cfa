"""A whole lesson as one file."""

from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from tutor.classroom.lesson import Lesson, Stop
from tutor.errors import InputError
from tutor.exports.choices import Choices
from tutor.exports.deck import Budget, Deck, framed, slides_of
from tutor.exports.files import shaped, write_deck
from tutor.exports.selection import Selection, select
from tutor.exports.webpage import page_around, whole_reply
from tutor.runs.solve import run_setup
from tutor.scenes.storyboard import Storyboard

SUFFIXES = (".pptx", ".tex", ".pdf", ".html", ".zip", ".gif", ".mp4", ".toml")
_HTML_STEPS = 300  # of all its runs together, beside the stops themselves


def visits(lesson: Lesson, choices: Choices) -> Iterator[tuple[Stop, Storyboard, int]]:
    boards: dict[int, Storyboard] = {}
    for stop in lesson.pages:
        if id(stop.setup) not in boards:
            boards[id(stop.setup)] = Storyboard(framed(run_setup(stop.setup, 10.0), choices))
        board = boards[id(stop.setup)]
        try:
            yield stop, board, board.index_of(stop.step)
        except InputError as error:
            raise InputError(f"The stop “{stop.caption[:40]}”: {error}") from None


def write_lesson(
    lesson: Lesson, suffix: str, choices: Choices, file: BinaryIO, budget: Budget
) -> list[str]:
    if choices.steps != "auto" or choices.caption or choices.tex != "beamer":
        raise InputError("A lesson has its own steps and captions, and is written as a whole.")
    title = choices.title or lesson.title or "Lesson"
    if suffix == ".toml":
        file.write(lesson.to_toml().encode())
        return []
    if suffix == ".html":
        file.write(_to_html(lesson, title, choices, budget).encode())
        return []
    choices = shaped(suffix, replace(choices, title=title))
    pages = (
        slides_of(board, replace(choices, caption=stop.caption)).page(board.shot(index))
        for stop, board, index in visits(lesson, choices)
    )
    count = 1 if suffix == ".png" else len(lesson.pages)  # the app's preview
    deck = Deck(title, count, (page for page, _ in zip(pages, range(count), strict=False)), choices)
    return write_deck(
        deck, suffix, file, budget, title + "".join(stop.caption for stop in lesson.pages)
    )


def _to_html(lesson: Lesson, title: str, choices: Choices, budget: Budget) -> str:
    """Between the stops, the arrow keys still step through as much of each run as fits."""
    stops = list(budget.spent_on(visits(lesson, choices), len(lesson.pages)))
    boards = list(dict.fromkeys(board for _, board, _ in stops))
    replies = []
    for board in boards:
        around = select(board, "auto", max(10, _HTML_STEPS // len(boards))).indices
        own = [index for _, other, index in stops if other is board]
        replies.append(
            whole_reply(board, Selection(sorted({*around, *own})), Budget(), len(boards))
        )
    pages = [
        {"reply": boards.index(board), "index": index, "caption": stop.caption}
        for stop, board, index in stops
    ]
    content = {"replies": replies, "lesson": {"title": title, "pages": pages}}
    return page_around(
        content,
        replace(choices, title=""),
        title,
        [],
        "\n\n".join(stop.caption for stop in lesson.pages),
    )
