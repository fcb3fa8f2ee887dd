"""The yardstick of the browser benchmark: one Streamlit slider and one chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

rate = st.slider("Rate", 0.01, 1.0, 0.3)
x = np.linspace(0, 10, 400)
curves = [{"x": x, "y": np.exp(-rate * x)}, {"x": x, "y": np.cos(rate * x)}]
st.plotly_chart(go.Figure({"data": curves}), key="chart")
