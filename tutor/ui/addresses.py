"""A session as an address, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tutor.classroom import links
from tutor.classroom.lesson import Lesson, find_lesson
from tutor.errors import InputError
from tutor.runs.setup_file import setup_from_data, setup_to_data
from tutor.ui.form import Form
from tutor.ui.session import Playing, Session

_WITH_LESSONS = 6000  # characters; servers and chat programs refuse much longer addresses


def query_of(session: Session, form: Form, with_draft: bool = True) -> str:
    """Without the step, which the player adds."""
    content: dict[str, Any] = {"setup": setup_to_data(session.setup), "view": form.view()}
    plain = links.to_query(content)
    if playing := session.playing:
        content |= {"lesson": playing.name or playing.lesson.to_data(), "page": playing.page}
    if with_draft and session.draft.stops:
        content["draft"] = session.draft.to_data()
    whole = links.to_query(content) if len(content) > 2 else plain
    return whole if len(whole) <= _WITH_LESSONS else plain


def open_address(query: Mapping[str, str], session: Session, form: Form) -> None:
    """A damaged one leaves the default view, and says why."""
    try:
        if "s" in query:
            _restore(links.from_query(query), session, form)
            session.wanted_place = query.get("step")
        elif "lesson" in query:
            session.play(Playing(find_lesson(query["lesson"]), 0, query["lesson"]), form)
    except InputError as error:
        session.warning = f"This link cannot be opened, so here is the default view. {error}"


def _restore(content: Mapping[str, Any], session: Session, form: Form) -> None:
    setup = setup_from_data(content["setup"])
    lesson = content.get("lesson")
    page = content.get("page")
    playing = None
    if isinstance(lesson, str | dict):
        name = lesson if isinstance(lesson, str) else None
        playing = Playing(
            find_lesson(lesson) if isinstance(lesson, str) else Lesson.from_data(lesson), 0, name
        )
        playing = (
            replace(playing, page=page)
            if type(page) is int and 0 <= page < len(playing.lesson.pages)
            else playing
        )
    if isinstance(content.get("draft"), dict):
        session.draft = Lesson.from_data(content["draft"])
    form.load(setup)
    form.load_view(content.get("view"))
    session.playing = playing
