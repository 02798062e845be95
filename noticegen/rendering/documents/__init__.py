"""Filling the templates, for Markdown, HTML and e-mail."""
