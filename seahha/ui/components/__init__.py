"""Our own Streamlit components, each with its script."""
