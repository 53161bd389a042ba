"""How each kind of product is made. A step returns the content of each output file.

Each step is a job of its own, so it imports only what it needs.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from optical_ofdm.loading import load
from optical_ofdm.pipeline import layout
from optical_ofdm.pipeline.product import Product
from optical_ofdm.store import write_atomically

if TYPE_CHECKING:
    import pandas as pd

Files = dict[str, bytes]


def make(name: str) -> None:
    product = Product.ordered(name)
    files = load(f"{__name__}:{product.step}")(product)
    for path in product.outputs:
        write_atomically(Path(path), files[path])
    product.write_record()


def _tables(product: Product) -> dict[str, "pd.DataFrame"]:
    import pandas as pd

    return {name: pd.read_parquet(layout.table(name)) for name in product.tables}


def _record(product: Product) -> dict[str, Any]:
    return {"table": product.name, "made_from": product.tables, **product.options}


def collect_table(product: Product) -> Files:
    from optical_ofdm.pipeline.jobs import current_work, store_of
    from optical_ofdm.pipeline.parquet import stored_table, table_bytes

    work = current_work()
    rows = work.rows(product.name, store_of(work.config), compute=True)
    return {product.outputs[0]: table_bytes(stored_table(product.name, rows), _record(product))}


def derived(product: Product, tables: dict[str, "pd.DataFrame"]) -> "pd.DataFrame":
    options = {name: value for name, value in product.options.items() if name != "seed"}
    return load(product.function)({name: tables[name] for name in product.tables}, **options)


def derive_table(product: Product) -> Files:
    from optical_ofdm.pipeline.parquet import table_bytes

    return {product.outputs[0]: table_bytes(derived(product, _tables(product)), _record(product))}


def draw_figure(product: Product) -> Files:
    from optical_ofdm.plots import figure_bytes

    figure = load(product.function)(_tables(product), **product.options)
    return {path: figure_bytes(figure, Path(path).suffix[1:]) for path in product.outputs}


def write_table(product: Product) -> Files:
    from optical_ofdm.paper.figures.tabular.files import table_files

    texts = table_files(load(product.function)(_tables(product), **product.options))
    return {path: texts[Path(path).suffix[1:]].encode() for path in product.outputs}


def write_document(product: Product) -> Files:
    return load(product.function)(_tables(product), **product.options)
