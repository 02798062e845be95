"""This package reads and writes the two kinds of YAML file that define a notice.

An event file says what a company does and what the notice is about. A venue file has an exchange's name and rules.
Start at `event_file.read_notice`. It parses the text (`yaml_tree`), validates each key (`validation`), reads the venue
(`venue_file`), and builds each adjustment with its tables (`adjustment_reader`).

Three modules write event files: `blank_event_file` for a new notice, `follow_up` for the notice after another, and
`public_inputs` for the copy that is attached to a PDF.
"""
