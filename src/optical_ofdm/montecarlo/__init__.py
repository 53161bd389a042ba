"""Monte Carlo error rates: experiments, sweeps, intervals and thresholds."""

from optical_ofdm.montecarlo.api import sweep, sweep_rows, threshold
from optical_ofdm.montecarlo.ber_rows import point_rows, row_points
from optical_ofdm.montecarlo.bias import best_bias
from optical_ofdm.montecarlo.coded import CodedFrames
from optical_ofdm.montecarlo.experiment import Experiment
from optical_ofdm.montecarlo.intervals import ber_interval, binomial_interval
from optical_ofdm.montecarlo.planner import Planner
from optical_ofdm.montecarlo.randomness import generator
from optical_ofdm.montecarlo.simulation import Simulation, batch_runs
from optical_ofdm.montecarlo.stop_rule import CODED, UNCODED, StopRule
from optical_ofdm.montecarlo.tally import Point, Tally, total
from optical_ofdm.montecarlo.thresholds import Threshold, ber_threshold, fer_threshold

__all__ = [
    "CODED",
    "UNCODED",
    "CodedFrames",
    "Experiment",
    "Planner",
    "Point",
    "Simulation",
    "StopRule",
    "Tally",
    "Threshold",
    "batch_runs",
    "ber_interval",
    "ber_threshold",
    "best_bias",
    "binomial_interval",
    "fer_threshold",
    "generator",
    "point_rows",
    "row_points",
    "sweep",
    "sweep_rows",
    "threshold",
    "total",
]
