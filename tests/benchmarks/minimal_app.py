"""The peer of the launch: one Plotly contour, and nothing else."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

xs = np.linspace(-2, 2, 181)
heights = np.log1p(5 * (xs[:, None] - xs**2) ** 2 + (1 - xs) ** 2)
st.plotly_chart(go.Figure(go.Contour(x=xs, y=xs, z=heights)))
