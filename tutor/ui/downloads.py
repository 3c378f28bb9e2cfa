"""The sidebar's downloads. A file is built only when it is asked for."""

import streamlit as st

from tutor.exports.data import to_csv, to_json
from tutor.ui.session import Session


def download_fields(session: Session) -> None:
    name = session.setup.method.name
    for label, suffix, mime, write in (
        ("Iterates (CSV)", "csv", "text/csv", lambda: to_csv(session.run)),
        ("Full trace (JSON)", "json", "application/json", lambda: to_json(session.run)),
    ):
        st.download_button(
            label, write, f"{name}.{suffix}", mime, on_click="ignore", width="stretch"
        )
