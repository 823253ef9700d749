"""The Streamlit side of the app. The scripts in pages/ are assembled from these parts."""
