"""Streamlit reads most text as Markdown, and users' text must stay text."""

import re


def plain(text: str) -> str:
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
