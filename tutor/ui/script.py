"""What `opt-tutor` hands to Streamlit. The settings in `.streamlit/` beside it apply."""

from tutor.ui.page import show_page

show_page()
