"""The sidebar's downloads. A file is built only when it is asked for."""

import streamlit as st

from tutor.exports.data import to_csv, to_json, to_toml
from tutor.ui.component import action_button
from tutor.ui.session import Session


def download_fields(session: Session) -> None:
    if session.playing:
        st.caption("These export the run on screen. *Lessons* exports the whole lesson.")
    if action_button("Slides, pictures, animation…", "export", session):
        from tutor.ui import exporting  # the first picture does not wait for matplotlib

        exporting.export_dialog(exporting.run_source(session))
    for label, suffix, mime, write in (
        ("Iterates (CSV)", "csv", "text/csv", lambda: to_csv(session.run)),
        ("Full trace (JSON)", "json", "application/json", lambda: to_json(session.run)),
        ("Setup (TOML)", "toml", "application/toml", lambda: to_toml(session.run)),
    ):
        name = f"{session.setup.method.name}.{suffix}"
        st.download_button(label, write, name, mime, on_click="ignore", width="stretch")
