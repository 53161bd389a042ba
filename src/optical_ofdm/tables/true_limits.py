"""Rows of the tables that go past the paper: true rates, capacity and layers."""

from typing import Any

from optical_ofdm import spelling
from optical_ofdm.rates.capacity import capacity_enclosure
from optical_ofdm.rates.discrete import constellation_bound, constellation_rate
from optical_ofdm.rates.exact import exact_rate
from optical_ofdm.rates.layered import best_joint, best_successive, successive_extra_db
from optical_ofdm.rates.replica import predicted_rate

_SHARE_COLUMNS = 3


def true_rate_rows(
    constellation: str, size: int, snr_db: float, samples: int, seed: int
) -> list[dict[str, Any]]:
    """The exact rate of a small block beside the prediction and the bound for large ones."""
    name, snr_db = spelling.constellation(constellation), spelling.snr_db(snr_db)
    exact = exact_rate(name, size, snr_db, samples, seed)
    return [
        {
            "constellation": name,
            "size": size,
            "snr_db": snr_db,
            "exact": exact.value,
            "exact_error": exact.error,
            "predicted": predicted_rate(name, snr_db),
            "bound": constellation_bound(name, snr_db),
            "conventional": constellation_rate(name, snr_db),
            "samples": samples,
        }
    ]


def capacity_rows(snr_db: float) -> list[dict[str, Any]]:
    """Capacity from both sides."""
    return [{"snr_db": spelling.snr_db(snr_db), **capacity_enclosure(snr_db)._asdict()}]


def layered_rows(layers: int, snr_db: float, samples: int, seed: int) -> list[dict[str, Any]]:
    """Successive and joint decoding of at most `layers` layers, each at its own best shares."""
    successive = best_successive(layers, snr_db)
    joint = best_joint(layers, snr_db, samples, seed)
    row = {
        "layers": len(joint.shares),
        "snr_db": spelling.snr_db(snr_db),
        "successive": successive.rate,
        "joint": joint.rate,
        "joint_error": joint.error,
        "gain": joint.rate - successive.rate,
        "gain_db": successive_extra_db(layers, snr_db, joint.rate),
    }
    for name, best in (("successive", successive), ("joint", joint)):
        padded = best.shares + (0.0,) * (_SHARE_COLUMNS - len(best.shares))
        row |= {f"{name}_share_{layer}": share for layer, share in enumerate(padded, start=1)}
    return [row]
