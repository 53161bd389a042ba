"""The verdicts and the documents that a config asks for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

from optical_ofdm import __version__
from optical_ofdm.config import Config
from optical_ofdm.dvbs2.decoder import MAX_LLR
from optical_ofdm.paper.claims import CLAIM_TABLES, SLIP_TABLES
from optical_ofdm.paper.figures.listing import figures, text_tables
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.product import Product, source_hash
from optical_ofdm.receivers.rebuilding import ROUNDS
from optical_ofdm.store import digest

# Python and the platform are not among them, so that a rebuild elsewhere changes no byte.
_LIBRARIES = ("NumPy", "SciPy", "Numba", "pandas", "Matplotlib", "Snakemake", "Typst")
_SETTINGS = ("seed", "scheme", "size", "frame", "iterations", "decoder", "schedule")
_NO_EFFECT_ON_RESULTS = {"reuse", "jobs_per_curve"}


def verdict_products(config: Config) -> Iterator[Product]:
    code = digest([__version__, source_hash("claims")])
    for name, function, tables in (
        ("claims", "optical_ofdm.paper.claims:claim_table", CLAIM_TABLES),
        ("slips", "optical_ofdm.paper.claims:slip_table", SLIP_TABLES),
    ):
        outputs, options = (layout.table(name),), {"seed": config.seed}
        yield Product(name, "derive_table", outputs, function, tables, (), options, code)


def document_products(config: Config, made: Sequence[Product], home: Path) -> Iterator[Product]:
    """`made` holds the products of every table and figure."""
    drawn, typed = figures(config), text_tables(config)
    options = {
        "figures": [asdict(spec) | {"options": {}} for spec in drawn],
        "text_tables": [asdict(spec) for spec in typed],
        "folder": str(layout.FIGURES),
        "rules": {product.name: product.step for product in made},
        "settings": _settings(config),
        "versions": _versions(home),
    }
    tables = tuple(p.name for p in made if p.outputs == (layout.table(p.name),))
    code = source_hash("report", "claims", "plots")

    def document(name: str, function: str, output: str, files: list[str], *outputs: str) -> Product:
        reference = f"optical_ofdm.paper.report.{function}"
        inputs = tuple(f"{layout.FIGURES}/{file}" for file in files)
        own = options | {"output": output}
        return Product(
            name, "write_document", outputs or (output,), reference, tables, inputs, own, code
        )

    pdfs, pngs = ([f"{spec.name}.{suffix}" for spec in drawn] for suffix in ("pdf", "png"))
    yield document("pdf_report", "pdf:pdf_report", f"{layout.PAPER}/report.pdf", pdfs)
    yield document("html_report", "html:html_report", f"{layout.BUILD}/report.html", pngs)
    stems = ["numbers", "example", *(f"floats/{spec.name}" for spec in (*drawn, *typed))]
    yield document(
        "manuscript",
        "manuscript:manuscript_files",
        str(layout.PAPER),
        [f"{spec.name}.tex" for spec in typed],
        *(f"{layout.PAPER}/{stem}.tex" for stem in stems),
    )


def _settings(config: Config) -> dict[str, Any]:
    """Of the keys that differ from the defaults only the names, since values may hold paths."""
    ours, defaults = (each.model_dump(exclude=_NO_EFFECT_ON_RESULTS) for each in (config, Config()))
    return {
        **{key: ours[key] for key in _SETTINGS},
        "uncoded": asdict(config.uncoded.stop),
        "coded": asdict(config.coded.stop),
        "gain_ber": config.beyond.dispersion.gain_ber,
        "rounds": ROUNDS,
        "max_llr": MAX_LLR,
        "changed": [key for key in ours if ours[key] != defaults[key]],
    }


def _versions(home: Path) -> dict[str, str]:
    versions = {"optical-ofdm": __version__}
    versions |= {name: metadata.version(name) for name in _LIBRARIES}
    # The pin, since stored comparisons are reused where Sionna is not installed.
    with suppress(OSError):
        pins = (home / "envs" / "requirements.txt").read_text(encoding="utf-8")
        for version in re.findall(r"^sionna-no-rt==(\S+)", pins, re.MULTILINE):
            versions["Sionna pinned at"] = version
    return versions
