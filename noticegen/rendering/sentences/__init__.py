"""This package chooses the sentences of a notice. Their words are the blocks of the same names in `templates/`.

Start reading at `topics`, which lists the paragraphs that a part can ask for. Each has a function that yields a
`Sentence` for each thing to say, and `documents.wording` puts those into words.

Every name is written out where it is chosen, so a search for a block's name finds its use. The one exception is the
rule for an event's own sentences in `event_names`.
"""
