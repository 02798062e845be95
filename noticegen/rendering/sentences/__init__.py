"""Chooses the sentences of a notice. Their words are the blocks of the same names in `templates/`.

Every name is written out where it is chosen, so a search for a block's name finds its use. The one exception is the
rule for an event's own sentences in `event_names`. `topics` lists the paragraphs that a part can ask for.
"""
