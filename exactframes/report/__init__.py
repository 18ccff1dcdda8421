"""Views of results: terminal, JSON, HTML and figures."""
