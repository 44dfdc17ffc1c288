"""Time and memory of reading a day, from 500 to 5,000 rows.

    python examples/benchmarks/reading.py

Exits with 1 if either grows clearly faster than the data. Memory is the peak that Python
allocates, which leaves out the workbook library's own.
"""

import random
import sys
import tempfile
import timeit
import tracemalloc
import zipfile
from functools import partial
from pathlib import Path
from time import process_time

from vrpb_framework import load, save_instance

SIZES = (500, 1_000, 2_000, 5_000)
CAPACITY = 30
# Linear growth is 1 and quadratic growth is 10; the rest of the margin is for a busy machine.
MOST_GROWTH = 1.5

SCHEMAS = "http://schemas.openxmlformats.org"
OFFICE = f"{SCHEMAS}/officeDocument/2006/relationships"


def orders(count):
    rng = random.Random(count)
    yield "id", "lat", "lon", "delivery", "pickup", "service", "time"
    yield "depot", 52.09, 5.12, "", "", "", ""
    for number in range(count):
        place = round(rng.uniform(51.5, 52.5), 4), round(rng.uniform(4.5, 5.5), 4)
        clock = f"{rng.randint(9, 15)}:{rng.randint(0, 59):02}" if rng.random() < 0.3 else ""
        yield f"Shop {number}", *place, rng.randint(1, 18) / 2, rng.randint(0, 18) / 2, 10, clock


def write_csv(path, rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def write_json(path, rows):
    write_csv(path, rows)
    save_instance(load(path.rename(path.with_suffix(".txt")), capacity=CAPACITY), path)


def write_vrplib(path, rows):
    nodes = list(enumerate(rows[1:], 1))
    lines = ["TYPE : VRPSPD", f"DIMENSION : {len(nodes)}", "EDGE_WEIGHT_TYPE : EXACT_2D"]
    lines += ["NODE_COORD_SECTION", *(f"{node} {row[1]} {row[2]}" for node, row in nodes)]
    lines += ["PICKUP_AND_DELIVERY_SECTION"]
    lines += [f"{node} 0 0 10000000 0 {row[4] or 0} {row[3] or 0}" for node, row in nodes]
    path.write_text("\n".join(lines))


def write_xlsx(path, rows):
    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    def link(kind, target):
        return (
            f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">'
            f'<Relationship Id="a" Type="{OFFICE}/{kind}" Target="{target}"/></Relationships>'
        )

    body = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    sheets = f'<sheets><sheet xmlns:r="{OFFICE}" name="Orders" r:id="a"/></sheets>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("_rels/.rels", link("officeDocument", "xl/workbook.xml"))
        book.writestr("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/a.xml"))
        book.writestr("xl/workbook.xml", f"<workbook>{sheets}</workbook>")
        book.writestr(
            "xl/worksheets/a.xml", f"<worksheet><sheetData>{body}</sheetData></worksheet>"
        )


WRITERS = {"csv": write_csv, "xlsx": write_xlsx, "json": write_json, "vrp": write_vrplib}


def measure(path, count):
    """Return the best processor seconds of five readings, and the peak bytes of one."""
    read = partial(load, path, capacity=CAPACITY)
    assert len(read().all_requests) == count
    seconds = min(timeit.repeat(read, timer=process_time, number=1, repeat=5))
    tracemalloc.start()
    read()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak


def growth(folder, kind):
    """Print one format's figures, and return how its cost per row grew."""
    figures = []
    for count in SIZES:
        path = folder / f"{count}.{kind}"
        WRITERS[kind](path, list(orders(count)))
        seconds, peak = measure(path, count)
        figures.append((seconds / count, peak / count))
        print(f"{kind:<5}{count:>6,} rows {1e3 * seconds:7.1f} ms {peak / 2**20:6.1f} MB")
    time, memory = (large / small for small, large in zip(figures[0], figures[-1], strict=True))
    print(f"{kind:<5}per row, largest against smallest: time x{time:.2f}, memory x{memory:.2f}\n")
    return max(time, memory)


def main():
    with tempfile.TemporaryDirectory() as folder:
        worst = max(growth(Path(folder), kind) for kind in WRITERS)
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
