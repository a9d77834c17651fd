"""The columns of a `MeterTable` in Arrow, pandas and Polars, under one schema.

The runtime does not depend on these libraries, so each is imported when it is asked for.
"""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal, Inexact, InvalidOperation
from importlib import import_module
from typing import Any

from ediwire._codec.decimal_context import ARITHMETIC

_Columns = Mapping[str, list[Any]]

_DIGITS, _PLACES = 28, 9
"""No handbook allows more than five places. Arrow refuses a sum or a product whose type would need
more than 38 digits, so ten are left for that."""
_TIMES = ("start", "end")


def to_arrow(columns: _Columns) -> Any:
    arrow = _library("pyarrow", "arrow")
    time, number = arrow.timestamp("us", "UTC"), arrow.decimal128(_DIGITS, _PLACES)
    schema = arrow.schema(_schema(columns, arrow.string(), time, number))
    return arrow.table(_storable(columns), schema=schema)


def to_pandas(columns: _Columns) -> Any:
    """A column of `Decimal` objects would leave Parquet to guess its type from the values."""
    pandas, arrow = _library("pandas", "pandas"), _library("pyarrow", "pandas")
    number = arrow.decimal128(_DIGITS, _PLACES)
    types = {arrow.string(): pandas.StringDtype("pyarrow"), number: pandas.ArrowDtype(number)}
    _let_sqlite_store_decimals()
    return to_arrow(columns).to_pandas(types_mapper=types.get)


def to_polars(columns: _Columns) -> Any:
    polars = _library("polars", "polars")
    time, number = polars.Datetime("us", "UTC"), polars.Decimal(_DIGITS, _PLACES)
    schema = _schema(columns, polars.String, time, number)
    return polars.DataFrame(_storable(columns), schema=schema)


def _let_sqlite_store_decimals() -> None:
    """`to_sql` declares a column of decimals as text, but `sqlite3` refuses their values."""
    with suppress(ImportError):
        import sqlite3

        if (Decimal, sqlite3.PrepareProtocol) not in sqlite3.adapters:
            sqlite3.register_adapter(Decimal, "{:f}".format)


def _library(name: str, extra: str) -> Any:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        text = f"to_{extra}() needs {name}; install it with: pip install 'miggen[{extra}]'"
        raise ModuleNotFoundError(text, name=name) from None


def _schema(columns: _Columns, text: object, time: object, number: object) -> dict[str, object]:
    return dict.fromkeys(columns, text) | dict.fromkeys(_TIMES, time) | {"value": number}


def _storable(columns: _Columns) -> dict[str, list[Any]]:
    """Statuses become one text, as in CSV: SQL has no lists, and pandas no fixed type for them."""
    context = ARITHMETIC.copy()
    context.prec, context.traps[Inexact] = _DIGITS, True
    exact, step = context.quantize, Decimal(f"1E-{_PLACES}")
    numbers = []
    try:
        for value in columns["value"]:
            numbers.append(exact(value, step))
    except (Inexact, InvalidOperation):
        row = len(numbers)
        raise ValueError(
            f"row {row} ({columns['location'][row]}, {columns['start'][row]}): expected at most"
            f" {_DIGITS - _PLACES} digits before the decimal mark and {_PLACES} after it, found"
            f' {value:f}; round it in .columns["value"] first'
        ) from None
    statuses = [" ".join(each) or None for each in columns["statuses"]]
    return {**columns, "value": numbers, "statuses": statuses}
