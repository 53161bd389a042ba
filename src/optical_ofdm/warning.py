"""Warnings for what goes on, though less well than it could."""

import logging

LOGGER = logging.getLogger("optical_ofdm")
_given: set[str] = set()


def warn_once(template: str, *details: object) -> None:
    """One line on standard error, the first time that this process meets the template."""
    if template not in _given:
        _given.add(template)
        LOGGER.warning(f"Warning: {template}", *details)
