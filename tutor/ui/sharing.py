"""The dialog with the link to what is on screen."""

from urllib.parse import urlencode, urlparse

import segno
import streamlit as st

from tutor.ui.addresses import query_of
from tutor.ui.form import Form
from tutor.ui.session import Session


@st.dialog("Link to this view")
def share_dialog(session: Session, form: Form) -> None:
    aside = {"aside": session.aside.asked.get("kind")} if session.aside else {}
    step = urlencode({"step": session.board.place(session.index), **aside})
    address = str(st.context.url).rstrip("/") + "/"  # a proxy's sub-path needs its slash
    link = f"{address}?{query_of(session, form, with_draft=False)}&{step}"
    st.code(link, language=None)
    st.caption("Copy it with the button at its right end.")
    try:
        code = segno.make(link, error="l").png_data_uri(scale=5, border=4)
    except segno.DataOverflowError:
        st.caption("The link is too long for a QR code.")
    else:
        st.image(code, width="stretch", alt="QR code of the link")
    if urlparse(link).hostname in ("127.0.0.1", "localhost", "::1"):
        st.info(
            "This address works only on this computer. For a class, start `opt-tutor --host` "
            "with your network address."
        )
