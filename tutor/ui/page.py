"""The page: the sidebar, and the player."""

from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tutor.pacing import answering
from tutor.ui import lessons, sidebar
from tutor.ui.addresses import open_address
from tutor.ui.component import action_button, last_request, show_player
from tutor.ui.conversation import Conversation
from tutor.ui.downloads import download_fields
from tutor.ui.form import Form
from tutor.ui.practice import practice_fields
from tutor.ui.session import Session
from tutor.ui.sharing import share_dialog

_STYLE = Path(__file__).parent / "page.css"
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke-width="3">'
    '<circle cx="16" cy="16" r="13" stroke="#2f86d6"/><path d="M16 16l3-7 11-4" stroke="#00a07a"/>'
    "</svg>"
)


@answering()
def show_page() -> None:
    st.set_page_config("opt-tutor", _ICON, layout="wide", initial_sidebar_state=290)
    st.html(_STYLE)
    form, state = Form(st.session_state), st.session_state
    if "session" not in state:
        state["session"] = Session()
        state["conversation"] = Conversation(state["session"])
        open_address(st.query_params.to_dict(), state["session"], form)
    elif not state["session"].action and not state.get("opened"):
        state["session"].warning = ""
    session: Session = state["session"]
    form.keep()
    lessons.take_action(session, form)
    if state.setdefault("page", st.query_params.get("page")) == "benchmark":
        from tutor.ui.benchmark_page import show_benchmark  # it loads matplotlib

        show_benchmark(form)
        return
    session.follow(form)
    with st.sidebar:
        with st.container():
            sidebar.problem_fields(form, session)
        with st.container():
            sidebar.method_fields(form, session)
        start = st.container()
        with st.expander("Options"):
            sidebar.option_fields(form)
        with st.container():
            sidebar.show_error(session, "options")
        with st.expander("Map"):
            limits = st.container()
            sidebar.contour_fields()
        with st.expander("Explore"):
            sidebar.explore_fields(session)
        with st.expander("Lessons"):
            lessons.lesson_fields(session, form)
        with st.expander("Practise"):
            practice_fields(session)
        with st.expander("Export, share, open"):
            download_fields(session)
            if action_button("Link and QR code…", "share", session):
                share_dialog(session, form)
            lessons.file_field(session, form)
    _stage(form, session, start, limits)


@st.fragment
@answering()
def _stage(form: Form, session: Session, start: DeltaGenerator, limits: DeltaGenerator) -> None:
    """All that a click on the map can change, so that it reruns nothing else."""
    conversation: Conversation = st.session_state["conversation"]
    request = conversation.take(last_request(), form)
    if request.get("action"):
        st.rerun()
    if "start" in request:
        session.warning = ""
    session.follow(form)
    show_player(conversation.reply(request, form))
    with start:
        sidebar.start_fields(session)
    with limits:
        sidebar.limit_fields(session)
