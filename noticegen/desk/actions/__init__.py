"""This package works out the state of the desk's corporate actions, from the stored notices and announcements.

`holds` says why a notice cannot go ahead, `agenda` what is owed, `inbox` what each announcement needs, and
`current_list` which series a venue has on a day. `desk.register` and `desk.mail` ask here before each step. Start
reading at `holds`.
"""
