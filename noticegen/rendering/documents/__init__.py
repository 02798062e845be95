"""This package fills the templates, and writes the notice as Markdown, HTML and e-mail. Start reading at `composing`.

A "part" is a template file, and a "layout" is a set of parts. A venue's "own" parts replace built-in ones of the same
name. `templates` loads the parts, `catalogue` finds a sentence's block in them, and `wording` fills its placeholders.
`own_parts` and `completeness` check a venue's parts, and `rewording` applies the drafter's changes to the text.

The result is one `Document`, from which `md`, `html` and `mail` each write their format.
"""
