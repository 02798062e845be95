"""This package has the steps that put a notice into the register: drafting, submitting and reviewing it.

It also drafts notices from announcements and from the evening's prices, and registers those from before the desk.
It checks each step with `desk.actions`, and stores it as an entry of the log. Start reading at `submission.submit`.
"""
