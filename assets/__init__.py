"""What the browser loads. A package, so that it is installed with the code.

`scripts/` holds ES modules, entered at `main.js`. `styles/` holds the dashboard's sheets, joined in the order
that components/web/static_files.py states. The HTML report embeds `report/`, and shares `blocks.css`.
"""
