"""Taking a notice through the desk by its commands."""


def issue(desk, path, send=True):
    notice = desk("submit", path, "--as", "drafter").stdout.strip()
    desk("approve", notice, "--as", "reviewer")
    if send:
        desk("send", notice, "--as", "drafter")
