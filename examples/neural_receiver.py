"""A small network that returns bit LLRs, trained on the project's own link. It needs PyTorch.

    python examples/neural_receiver.py      trains it, and draws it beside `ep` in neural.png
    optical-ofdm ber --receiver examples/neural_receiver.py:neural ep --code-rate 3/4

It learns what to make of each pair of samples. The scheme's transform and the exact LLRs of the
constellation follow as fixed layers, so a few seconds of training are enough.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import torch

from optical_ofdm import Experiment, make_link, plot_ber, save_figure, sweep

WEIGHTS = Path(__file__).with_suffix(".pt")
NETWORK = torch.nn.Sequential(torch.nn.Linear(3, 16), torch.nn.Tanh(), torch.nn.Linear(16, 2))


def neural(received, link):
    """`received` has shape (blocks, samples). Return log p(0)/p(1) in the order of `link.bits`."""
    a, b = (torch.from_numpy(half) for half in link.scheme.front_end(received))
    snr = torch.full_like(a, link.snr_db / 5)
    change, doubt = NETWORK(torch.stack([a / 3, b / 3, snr], -1)).unbind(-1)
    transform = torch.from_numpy(link.to_symbols(np.eye(a.shape[1], dtype=np.float32)))
    symbols = (a - b + 2 * change) @ transform
    variance = 2 / link.signal_variance * doubt.exp().mean(1, keepdim=True)

    levels = torch.tensor(link.constellation.alphabet[:, 0], dtype=torch.float32)
    scores = -((symbols[..., None] - levels) ** 2) / (2 * variance[..., None])
    ones = torch.from_numpy(link.bits(np.arange(len(levels), dtype=np.uint8)[:, None]).T == 1)
    llrs = [scores[..., ~one].logsumexp(-1) - scores[..., one].logsumexp(-1) for one in ones]
    return torch.stack(llrs, -1).flatten(1)


def train(steps=600, blocks=64):
    """On 16-QAM ACO-OFDM from 1 to 6 dB."""
    rng = np.random.default_rng(1)
    torch.manual_seed(1)
    NETWORK[0].reset_parameters()
    NETWORK[2].reset_parameters()
    optimiser = torch.optim.Adam(NETWORK.parameters(), 0.03)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    for _ in range(steps):
        link = make_link("16qam", snr_db=rng.uniform(1, 6))
        labels = link.random_labels(blocks, rng)
        received = link.send(link.modulate(labels), link.random_noise(blocks, rng))
        bits = torch.from_numpy(link.bits(labels)).float()
        # PyTorch's logits favour a 1, and LLRs favour a 0.
        loss = torch.nn.functional.binary_cross_entropy_with_logits(-neural(received, link), bits)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()


if __name__ == "__main__":
    train()
    torch.save(NETWORK.state_dict(), WEIGHTS)
    curves = pd.concat(
        sweep(Experiment(receiver, "16qam"), [1, 2, 3, 4, 5], frames=10_000)
        for receiver in ("conventional", neural, "ep")
    )
    print(curves.pivot(index="snr_db", columns="receiver", values="ber"))
    save_figure(plot_ber(curves), "neural.png")
elif WEIGHTS.exists():
    NETWORK.load_state_dict(torch.load(WEIGHTS, weights_only=True))
else:
    raise FileNotFoundError(f"there are no weights yet; first run python {__file__}")
