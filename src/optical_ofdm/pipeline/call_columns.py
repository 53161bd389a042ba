"""The tables that calls fill, each with the columns that it has when it has no rows."""

CALL_TABLES = {
    "rates": ["snr_db", "conventional", "gain", "improved", "clipped_gaussian", "geometric"],
    "constellation_rates": ["constellation", "snr_db", "conventional", "bound", "predicted"],
    "limits": [
        *("constellation", "code_rate", "frame"),
        *("rate", "conventional_db", "bound_db", "predicted_db"),
    ],
    "densities": ["snr_db", "y1", "y2", "conditional", "joint"],
    "asymptotes": ["name", "value", "unit"],
    "waveform": ["index", "bipolar", "clipped"],
    "decoder_check": ["constellation", "code_rate", "frame", "snr_db", "differing_bits", "agree"],
    "capacity": ["snr_db", "low", "high"],
    "true_rates": ["constellation", "size", "snr_db", "exact", "exact_error", "predicted", "bound"],
    "layered": ["layers", "snr_db", "successive", "joint", "joint_error", "gain", "gain_db"],
    "gmi": ["scheme", "size", "constellation", "receiver", "snr_db", "gmi", "gmi_error"],
}
