"""The player as a Streamlit component. All that it loads comes from this server."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit.components.v2 import component

from tutor.render import assets, wire
from tutor.ui.session import Session

_KEY = "player"
_MOUNT = (Path(__file__).parent / "mount.js").read_text(encoding="utf-8")
_FILES = {
    "player": assets.PLAYER / "player.js",
    "style": assets.PLAYER / "player.css",
    "plotly": assets.PLOTLY,
    "font": assets.MATH_FONT,
}
_theme = cache(wire.theme_data)


def last_request() -> Mapping[str, Any] | None:
    request = st.session_state.get(_KEY, {}).get("request")
    return request if isinstance(request, Mapping) else None


def show_player(reply: wire.Data) -> None:
    if "urls" not in st.session_state:
        # Declaring a folder as a component is Streamlit's way to serve it where it lies.
        st.session_state["urls"] = {
            name: f"component/{declare_component(name, path=path.parent).name}/{path.name}"
            for name, path in _FILES.items()
        }
    data = {"reply": reply, "theme": _theme(), "urls": st.session_state["urls"]}
    mount = component("opt_tutor_player", js=_MOUNT, isolate_styles=False)
    # As bytes, which Streamlit passes on without walking through them.
    mount(
        key=_KEY,
        data=json.dumps(data, separators=(",", ":")).encode(),
        on_request_change=lambda: None,
    )


def action_button(label: str, action: str, session: Session) -> bool:
    """A button that acts on the step on screen. Its click comes by way of the player."""
    was_relayed = session.action == action
    if was_relayed:
        session.action = None
    return st.button(label, key=f"action_{action}", width="stretch") or was_relayed


def icon_button(label: str, icon: str, key: str, on_click: Callable[[], None]) -> None:
    """Its label is for screen readers and the tooltip; `page.css` hides it."""
    st.button(label, f"icon_{key}", label, on_click, type="tertiary", icon=f":material/{icon}:")
