"""The desk stores a team's notices, has a second person approve each one, and mails it to the member firms.

The commands and the browser both go through this package. Start reading at `store/log.py`, and then
`records/notices.py`. Each layer imports only from those before it: `store` (the SQLite file and its log), `records`
(the queries), `actions` (the rules on corporate actions), then `register` (drafting and review), `mail`, `archive` and
`evidence`, and last `opening` and `demo`.
"""
