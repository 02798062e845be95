"""The desk stores a team's notices, has a second person approve each one, and mails it to the member firms.

The commands and the browser both go through this package. Start reading at `store/log.py`, and then
`records/notices.py`. Each layer imports only from those before it: `store` (the SQLite file and its log), `records`
(the queries), `actions` (the rules on corporate actions), then `register` (drafting and review), `mail`, `archive` and
`evidence`, and last `opening` and `demo`.

A notice is in review, and then rejected or approved. It is *issued* once its sending has begun. A *hold* is a reason
why it cannot take its next step. An *earlier notice* is one that the venue sent before it had a desk.
"""
