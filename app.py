"""For `streamlit run app.py`, and for hosts that look for this file."""

from tutor.ui.page import show_page

show_page()
