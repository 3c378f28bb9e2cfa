"""The sidebar's widgets. Their values live in the form."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tutor.errors import FormulaError
from tutor.methods.catalog import MENU, default_method, family_of, methods_for, objection
from tutor.methods.options import Option
from tutor.problems.gallery import EXAMPLES
from tutor.runs.setup import LEVELS, SPACINGS
from tutor.scenes.views import AXES, MEASURES, MOST_RUNS
from tutor.ui.component import action_button, icon_button
from tutor.ui.form import LIMITS, START, Form, shortest
from tutor.ui.markdown import plain
from tutor.ui.session import Session


def show_error(session: Session, part: str) -> bool:
    if session.error is None or session.error.part != part:
        return False
    cause = session.error.cause
    st.error(plain(cause.headline if isinstance(cause, FormulaError) else str(cause)))
    if isinstance(cause, FormulaError):
        st.code(cause.pointer(context=12), language=None)
    return True


def problem_fields(form: Form, session: Session) -> None:
    st.selectbox(
        "Problem",
        EXAMPLES,
        format_func=lambda name: (
            f"{EXAMPLES[name].title} · {EXAMPLES[name].theme.lower()} · {name}"
        ),
        key="example",
        filter_mode="contains",
        on_change=form.load_example,
    )
    if form.is_edited:
        st.button(
            "Edited. Restore it",
            on_click=form.load_example,
            type="tertiary",
            icon=":material/undo:",
        )
    else:
        st.caption(plain(form.example.teaches))
    if knob := form.example.knob:
        st.select_slider(knob.label, knob.values, key="knob", on_change=form.turn_knob)
    st.text_input(
        "Objective f(x, y)",
        key="objective",
        help="Type your own and press Enter: `x^2 + 3xy`, `exp(-x) sin(y)`, or LaTeX. "
        "Start with `max` to maximize.",
    )
    show_error(session, "objective")

    *filled, empty = st.session_state["rows"]
    for number, key in enumerate(filled, start=1):
        with st.container(horizontal=True, vertical_alignment="center", gap="small"):
            label = f"Constraint {number}"
            st.text_input(label, key=key, on_change=form.tidy_rows, label_visibility="collapsed")
            icon_button(f"Remove {label.lower()}", "close", key, partial(form.remove_row, key))
    st.text_input(
        "Add a constraint",
        key=empty,
        on_change=form.tidy_rows,
        placeholder="Add a constraint: x + y <= 1",
        label_visibility="collapsed",
    )
    show_error(session, "constraints")
    if session.error is None:
        for note in session.setup.problem.notes:
            st.caption(plain(note))


def method_fields(form: Form, session: Session) -> None:
    st.selectbox(
        "Method",
        MENU,
        format_func=lambda name: f"{MENU[name].title} · {family_of(MENU[name])}",
        key="method",
        filter_mode="contains",
        on_change=form.choose_method,
    )
    st.session_state["method_shown"] = form.method.name
    if show_error(session, "method"):
        _fitting_methods(form)
    else:
        st.caption(plain(form.method.summary))
    if form.example.name != form.method.showcase:
        title = EXAMPLES[form.method.showcase].title
        st.button(
            f"See it at its best: {title}",
            on_click=form.show_showcase,
            type="tertiary",
            icon=":material/arrow_forward:",
        )


def _fitting_methods(form: Form) -> None:
    program, key = form.problem().program, "fitting_method"
    usual = default_method(program)
    st.button(
        f"Use {usual.title}", on_click=form.choose_method, args=(usual.name,), width="stretch"
    )
    st.selectbox(
        "Or another that can",
        [method.name for method in methods_for(program) if method is not usual],
        index=None,
        format_func=lambda name: MENU[name].title,
        key=key,
        on_change=lambda: form.choose_method(st.session_state[key]),
    )


def start_fields(session: Session) -> None:
    for column, key, label in zip(st.columns(2), START, ("Start x", "Start y"), strict=True):
        _stage_field(column, label, key)
    show_error(session, "start")


def _stage_field(column: DeltaGenerator, label: str, key: str, placeholder: str = "") -> None:
    """Streamlit sends a value once, and a field that loads late would fall back on its default."""
    column.text_input(label, st.session_state[key], key=key, placeholder=placeholder)


def option_fields(form: Form) -> None:
    for option in form.offered_options():
        _option_field(option, form)
    if form.typed_options:
        st.button("Back to the defaults", on_click=form.typed_options.clear)


def _option_field(option: Option, form: Form) -> None:
    typed, key = form.typed_options, f"option_{form.method.name}_{option.name}"
    label = option.name.replace("_", " ").capitalize() + f" {option.symbol}".rstrip()
    is_number = not isinstance(option.allowed, tuple)
    default = "" if is_number else str(option.default or "auto")

    def remember() -> None:
        typed[option.name] = st.session_state[key].strip()
        if typed[option.name] == default:
            del typed[option.name]

    st.session_state[key] = typed.get(option.name, default)
    if not isinstance(option.allowed, tuple):
        usual = option.automatic or f"{option.default:g}"
        st.text_input(
            label, key=key, placeholder=usual, help=plain(option.help), on_change=remember
        )
    else:
        choices = [*["auto"] * (option.default is None), *option.allowed]
        st.selectbox(label, choices, key=key, help=plain(option.help), on_change=remember)


def limit_fields(session: Session) -> None:
    columns = [*st.columns(2), *st.columns(2)]
    labels = ("x from", "x to", "y from", "y to")
    for column, key, label, usual in zip(
        columns, LIMITS, labels, session.default_window, strict=True
    ):
        _stage_field(column, label, key, shortest(usual))
    show_error(session, "map")


def contour_fields() -> None:
    st.slider("Contour levels", int(LEVELS.low), int(LEVELS.high), key="levels")
    st.radio("Spacing", SPACINGS, key="spacing", horizontal=True)
    st.toggle("Fill", key="fill")


def explore_fields(session: Session) -> None:
    action_button("What if…? (W)", "what_if", session)
    action_button("Optimality at a point (O)", "optimality", session)
    action_button("3-D (3)", "relief", session)
    st.toggle("Basins", key="basins", help="Colour each start by where the method ends.")
    problem = session.setup.problem
    offered = [name for name, method in MENU.items() if not objection(method, problem.program)]
    st.multiselect(
        "Compare",
        dict.fromkeys([*offered, *st.session_state["compared"]]),
        format_func=lambda name: MENU[name].title if name in MENU else name,
        key="compared",
        max_selections=MOST_RUNS,
        accept_new_options=True,
        placeholder="Up to four methods",
        help="For one method with several settings, type them after a colon: `dogleg:radius=0.1`.",
    )
    show_error(session, "compare")
    if st.session_state["compared"]:
        st.toggle("Side by side", key="side_by_side")
        st.selectbox("Chart", MEASURES, key="compared_by")
        st.selectbox("Against", AXES, key="compared_against")
    st.button(
        "Benchmark", on_click=st.session_state.update, kwargs={"page": "benchmark"}, width="stretch"
    )
