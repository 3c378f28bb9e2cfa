"""The sidebar's lessons: play one, open a file, or make one."""

from dataclasses import replace
from functools import partial

import streamlit as st

from tutor.classroom.lesson import MOST_STOPS, Lesson, Stop, built_in, find_lesson
from tutor.errors import InputError
from tutor.notation import read_line
from tutor.runs.setup_file import MAX_BYTES, setup_from_data
from tutor.runs.text_files import decode, parse_toml
from tutor.ui.component import action_button
from tutor.ui.form import Form
from tutor.ui.session import Playing, Session

_WORDS = {"title": "Title", "question": "Question", "takeaway": "What to take away"}


def take_action(session: Session, form: Form) -> None:
    """The player's own moves through a lesson, before any widget is drawn."""
    kind, _, page = str(session.action).partition(":")
    if kind == "page" and session.playing:
        session.action, session.warning = None, ""
        if page.isdecimal() and len(page) < 4 and int(page) < len(session.playing.lesson.pages):
            session.play(replace(session.playing, page=int(page)), form)
        else:
            session.playing = None


def lesson_fields(session: Session, form: Form) -> None:
    def start() -> None:
        if name := st.session_state["lesson"]:
            session.play(Playing(find_lesson(name), 0, name), form)

    st.session_state["lesson"] = session.playing.name if session.playing else None
    titles = {name: data["title"] for name, data in built_in().items()}
    st.selectbox(
        "Lesson",
        titles,
        format_func=titles.__getitem__,
        key="lesson",
        on_change=start,
        placeholder="Choose one to play",
        index=None,
    )
    if session.playing and st.button("Export this lesson…", width="stretch"):
        _export(session.playing.lesson)
    if session.playing and session.playing.lesson is not session.draft:
        st.button(
            "Edit a copy",
            on_click=setattr,
            args=(session, "draft", session.playing.lesson),
            width="stretch",
        )
    st.markdown("**Your own**")
    _editor(session, form)


def file_field(session: Session, form: Form) -> None:
    def load() -> None:
        session.warning = ""
        if (file := st.session_state["opened"]) is None:
            return
        try:
            data = parse_toml(decode(file.getvalue(), file.name, MAX_BYTES), file.name)
            if "stops" in data:
                session.draft = Lesson.from_data(data)
                session.play(Playing(session.draft, 0), form)
            else:
                form.load(setup_from_data(data))
                session.playing = None
        except InputError as error:
            session.warning = f"The file was not opened. {error}"

    st.file_uploader(
        "Open a setup or a lesson", ["toml"], key="opened", on_change=load, max_upload_size=1
    )


def _editor(session: Session, form: Form) -> None:
    caption = st.text_area("Caption", key="stop_caption", max_chars=1000, height=68)
    if action_button("Add this view as a stop", "add_stop", session):
        if len(session.draft.stops) == MOST_STOPS:
            st.error(f"A lesson can have at most {MOST_STOPS} stops.")
        elif session.is_plain:
            stop = Stop(
                session.setup,
                session.board.place(session.index),
                read_line(caption, "The caption", 1000),
            )
            session.draft = replace(session.draft, stops=(*session.draft.stops, stop))
        else:
            st.error("A stop is a step of one run. Close the comparison or the side view first.")
    if not session.draft.stops:
        return
    for place, stop in enumerate(session.draft.stops):
        with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
            st.text(f"{place + 1}. {stop.caption[:40] or stop.setup.method.title}", width="stretch")
            for sign, name, target in (
                ("↑", "up", place - 1),
                ("↓", "down", place + 1),
                ("✕", "out", None),
            ):
                st.button(
                    sign,
                    f"stop_{name}_{place}",
                    f"Move stop {place + 1} {name}",
                    partial(_move, session, place, target),
                    type="tertiary",
                )
    for key, label in _WORDS.items():
        st.session_state[f"draft_{key}"] = getattr(session.draft, key)
        st.text_input(
            label,
            key=f"draft_{key}",
            max_chars=200 if key == "title" else 1000,
            on_change=partial(_reword, session, key),
        )
    st.button(
        "Play it", on_click=lambda: session.play(Playing(session.draft, 0), form), width="stretch"
    )
    st.download_button(
        "Save it (TOML)",
        session.draft.to_toml(),
        "lesson.toml",
        "application/toml",
        on_click="ignore",
        width="stretch",
    )


def _move(session: Session, place: int, target: int | None) -> None:
    stops = list(session.draft.stops)
    stop = stops.pop(place)
    if target is not None:
        stops.insert(max(0, target), stop)
    session.draft = replace(session.draft, stops=tuple(stops))


def _reword(session: Session, key: str) -> None:
    words = read_line(st.session_state[f"draft_{key}"], _WORDS[key], 1000)
    session.draft = replace(session.draft, **{key: words})  # type: ignore[arg-type]


def _export(lesson: Lesson) -> None:
    from tutor.exports.lessons import SUFFIXES, write_lesson  # these load matplotlib
    from tutor.ui.exporting import Source, export_dialog

    remark = f"The file will hold {len(lesson.pages)} pages."
    export_dialog(
        Source(
            "lesson", SUFFIXES, partial(write_lesson, lesson), lambda _, choices: (choices, remark)
        )
    )
