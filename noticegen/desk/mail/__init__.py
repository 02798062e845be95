"""This package mails approved notices to the member firms, reads bounces, and mails the people on the desk.

Start reading at `sending.send`. It uses `planning` to choose the addresses, `message` to build the messages, and
`delivering` to hand them to the server. `team` sends the mail to the desk's own people.
"""
