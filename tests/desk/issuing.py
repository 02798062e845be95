"""This helper submits, approves and sends a notice with the desk's commands."""


def issue(desk, path, send=True):
    notice = desk("submit", path, "--as", "drafter").stdout.strip()
    desk("approve", notice, "--as", "reviewer")
    if send:
        desk("send", notice, "--as", "drafter")
