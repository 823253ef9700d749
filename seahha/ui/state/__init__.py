"""The one way in which a page keeps its state. docs/architecture.md explains it; start at `page.py`."""
