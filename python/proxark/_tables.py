"""Carries pandas tables to Spark."""

from typing import Any

import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import BooleanType, DoubleType, LongType, StringType, StructField, StructType


def _column(name: str, values: "pd.Series[Any]") -> tuple[StructField, "pd.Series[Any]"]:
    """A missing cell is null, or NaN among fractions. Categories keep their order."""
    metadata = {}
    if isinstance(values.dtype, pd.CategoricalDtype):
        metadata["levels"] = [str(level) for level in values.cat.categories]
        kind = "text"
    else:
        kind = pd.api.types.infer_dtype(values, skipna=True)
    if kind in ("floating", "mixed-integer-float", "decimal"):
        return StructField(name, DoubleType()), pd.to_numeric(values).astype("float64")
    if kind in ("integer", "boolean"):
        plain = values.astype(object).where(values.notna(), None) if values.hasnans else values
        return StructField(name, LongType() if kind == "integer" else BooleanType()), plain
    texts = values.astype(str).astype(object).where(values.notna(), None)
    return StructField(name, StringType(), metadata=metadata), texts


def to_spark(spark: SparkSession, table: pd.DataFrame) -> DataFrame:
    """Without its index. What is neither a number nor a truth value becomes text."""
    names = [str(name) for name in table.columns]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"the table has two columns named {twice!r}. Rename one")
    columns = [_column(name, table.iloc[:, k]) for k, name in enumerate(names)]
    plain = pd.DataFrame({field.name: own.reset_index(drop=True) for field, own in columns})
    frame = spark.createDataFrame(plain, StructType([field for field, _ in columns]))
    for field, _ in columns:
        if field.metadata:
            frame = frame.withMetadata(field.name, field.metadata)
    return frame
