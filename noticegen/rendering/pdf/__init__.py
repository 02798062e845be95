"""The notice on paper, with the data that it carries."""
