"""Receivers by expectation propagation. `docs/ep.md` gives the method."""

from optical_ofdm.receivers.ep.schedules import ep, turbo_ep

__all__ = ["ep", "turbo_ep"]
