# Takes and writes what peer.ts describes.
import json
import os
import sys
import time

os.environ["POLARS_MAX_THREADS"] = "1"
import polars as pl

shape, file, question, out = sys.argv[1:]
keys, amount = ["Department Name"], pl.col("Number of Sales")
if shape == "european":
    amount = amount.str.strip_suffix(" €").str.replace(".", "", literal=True)
    amount = amount.str.replace(",", ".", literal=True).cast(pl.Float64)
measures = [amount.sum().alias("total"), pl.col("Date").max()]
if question == "pivot":
    keys.append("Region")
    measures += [pl.col("Tax").sum(), (pl.col("Quantity") * pl.col("Unit Price")).sum()]
    measures += [amount.mean().alias("mean"), amount.max().alias("max")]

start = time.perf_counter()
if file.endswith(".xlsx"):
    rows = pl.read_excel(file).lazy()
elif file.endswith(".jsonl"):
    rows = pl.scan_ndjson(file)
else:
    rows = pl.scan_csv(file, separator=";" if shape == "european" else ",", try_parse_dates=True)
result = rows.group_by(keys).agg(measures).collect(engine="streaming")
ms = (time.perf_counter() - start) * 1000

with open(out, "w") as answer:
    json.dump({"ms": ms, "groups": result.height, "total": result["total"].sum()}, answer)
