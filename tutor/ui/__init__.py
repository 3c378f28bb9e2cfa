"""The Streamlit app: widgets in, a setup out, and the player to show its run."""
