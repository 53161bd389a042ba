"""The tables and figures that a config asks for."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optical_ofdm import __version__
from optical_ofdm.config import receivers
from optical_ofdm.paper.figures.listing import figures, text_tables
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.call_columns import CALL_TABLES
from optical_ofdm.pipeline.curves import CURVE_TABLES
from optical_ofdm.pipeline.documents import document_products, verdict_products
from optical_ofdm.pipeline.keys import receiver_identity
from optical_ofdm.pipeline.product import Product, source_hash
from optical_ofdm.pipeline.tasks import Work
from optical_ofdm.store import digest

RECEIVER_COSTS = Path("benchmarks") / "receiver_cost.csv"
STORED_TABLES = (*CALL_TABLES, *CURVE_TABLES)


def products(work: Work, home: Path) -> dict[str, Product]:
    """In the order in which they can be made. `home` is the folder of the Snakefile."""
    made = [*table_products(work, home), *verdict_products(work.config), *_figures(work)]
    made += list(document_products(work.config, made, home))
    return {product.name: product for product in made}


def table_products(work: Work, home: Path) -> Iterator[Product]:
    seed = {"seed": work.config.seed}
    code = digest([__version__, source_hash("pipeline", "montecarlo", "tables")])
    for name in STORED_TABLES:
        options = seed | {"sources": work.provenance(name)}
        yield Product(name, "collect_table", (layout.table(name),), options=options, code=code)

    def derived(name: str, function: str, tables: tuple[str, ...], **options: Any) -> Product:
        reference = f"optical_ofdm.{function}"
        own_code = digest([code, source_hash(function.partition(":")[0].partition(".")[0])])
        outputs = (layout.table(name),)
        return Product(
            name, "derive_table", outputs, reference, tables, (), seed | options, own_code
        )

    for name, source in (
        ("thresholds", "coded"),
        ("uncoded_thresholds", "uncoded"),
        ("dispersion_thresholds", "dispersion"),
    ):
        levels = _threshold_levels(work, source)
        yield derived(name, "tables.thresholds:threshold_table", (source,), source=source, **levels)
    compared = ("thresholds", "gmi", "limits")
    yield derived("gmi_limits", "tables.gmi_limits:gmi_limit_table", compared)
    yield derived("gap", "tables.gap:gap_table", ("rates", "capacity", "asymptotes"))
    yield derived("receivers", "tables.receivers:receiver_table", (), rows=_receivers(work, home))


def _threshold_levels(work: Work, table: str) -> dict[str, Any]:
    """Every uncoded curve is read at every level in use, since figures set them side by side."""
    coded = [curve for curve in work.curves_of(table) if curve.experiment.coded]
    uncoded = {curve.stop.threshold_ber for curve in work.curves if not curve.experiment.coded}
    return {
        "coded_levels": [(curve.experiment.columns(), curve.stop.threshold_ber) for curve in coded],
        "uncoded_levels": sorted({*uncoded, work.config.beyond.dispersion.gain_ber}),
    }


def _receivers(work: Work, home: Path) -> list[dict[str, Any]]:
    measured = {}
    if (home / RECEIVER_COSTS).exists():
        lines = (home / RECEIVER_COSTS).read_text(encoding="utf-8").splitlines()
        measured = {row["code"]: float(row["relative_time"]) for row in csv.DictReader(lines)}
    return [
        {
            "receiver": name,
            **{key: getattr(receiver, key) for key in ("label", "source", "summary", "cost")},
            "relative_time": measured.get(receiver_identity(receiver)),
        }
        for name, receiver in receivers(work.config).items()
    ]


def _figures(work: Work) -> Iterator[Product]:
    code = source_hash("plots")
    for step, specs, suffixes in (
        ("draw_figure", figures(work.config), ("pdf", "png")),
        ("write_table", text_tables(work.config), ("tex", "csv", "md")),
    ):
        for spec in specs:
            outputs = tuple(f"{layout.FIGURES}/{spec.name}.{suffix}" for suffix in suffixes)
            yield Product(
                spec.name, step, outputs, spec.function, spec.tables, (), dict(spec.options), code
            )
