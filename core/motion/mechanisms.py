"""The style of faulting that a rake stands for."""

from __future__ import annotations


def mechanism_of(rake_deg: float | None, strike_slip_within_deg: float = 45.0) -> str:
    if rake_deg is None or min(abs(rake_deg), 180 - abs(rake_deg)) <= strike_slip_within_deg:
        return "strike_slip"
    return "thrust" if rake_deg > 0 else "normal"
