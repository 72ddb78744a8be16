"""Lines that may be fish, typed on a page that has covered the entry line."""

from fieldapp.ui.shell import Shell

# Enter ends every fish, so it must never be the key that changes the saved ones.
PAD_SAVE, PAD_BACK = ".+", ".0"
SAVE_KEYS, BACK_KEYS = "F12, or . then +", "Esc, or . then 0"  # as their buttons show them


def warn_of_stray_line(shell: Shell, line: str) -> None:
    """Name it in the strip at the top of the window, which stays after the page has gone."""
    shell.warn(f"“{line}” was typed away from the entry line. If it was a fish, it is NOT saved.")
