"""Pure computation: no Dash, no Plotly, no stored state."""

VERSION = "0.3.0"
