"""The peer: the same run and contours, with a plain slider and `st.plotly_chart`."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

import tutor

problem = tutor.GALLERY["banana"]
x0, x1, y0, y1 = problem.window


@st.cache_data
def grid():
    xs, ys = np.linspace(x0, x1, 181), np.linspace(y0, y1, 181)
    return xs, ys, np.log1p(problem.f(xs[None, :], ys[:, None]))


@st.cache_data
def iterates(start):
    return tutor.solve(problem, "dogleg", start=start).iterates


picked = st.session_state.get("map", {}).get("selection", {}).get("points")
if picked:
    st.session_state["start"] = (picked[0]["x"], picked[0]["y"])
path = iterates(st.session_state.get("start", problem.start))
k = st.slider("Iteration", 0, 11)

xs, ys, zs = grid()
figure = go.Figure(go.Contour(x=xs, y=ys, z=zs, ncontours=18, showscale=False, hoverinfo="skip"))
figure.add_scatter(x=path[: k + 1, 0].tolist(), y=path[: k + 1, 1].tolist(), hoverinfo="skip")
# A contour reports no clicks, so a mesh of invisible markers takes them.
mesh_x, mesh_y = np.meshgrid(xs[::6], ys[::6])
figure.add_scatter(x=mesh_x.ravel(), y=mesh_y.ravel(), mode="markers", marker_opacity=0)
figure.update_layout(showlegend=False, height=500, margin=dict.fromkeys("lrtb", 0), dragmode=False)
plain = st.query_params.get("clicks") is None
if plain:
    figure.data = figure.data[:2]
st.plotly_chart(
    figure, key="map", on_select="ignore" if plain else "rerun", selection_mode="points"
)
