"""The dialog with the link to what is on screen."""

from urllib.parse import urlparse

import segno
import streamlit as st

from tutor.ui.addresses import query_of, step_query
from tutor.ui.session import Session


@st.dialog("Link to this view")
def share_dialog(session: Session) -> None:
    address = str(st.context.url).rstrip("/") + "/"  # a proxy's sub-path needs its slash
    link = f"{address}?{query_of(session, with_draft=False)}&{step_query(session)}"
    try:
        code = segno.make(link, error="l").png_data_uri(scale=5, border=4)
    except segno.DataOverflowError:
        st.caption("The link is too long for a QR code.")
    else:
        with st.container(horizontal_alignment="center"):
            st.image(code, width=380, alt="QR code of the link")
    with st.container(key="link"):
        st.code(link, language=None, wrap_lines=True)
    if urlparse(link).hostname in ("127.0.0.1", "localhost", "::1"):
        st.info(
            "This address works only on this computer. For a class, start `opt-tutor --host` "
            "with your network address."
        )
