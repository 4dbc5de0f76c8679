"""Write the files in forms/ with NumPy, SciPy, pandas, openpyxl and Pillow: python make_fixtures.py

Every file in forms/ramp/ holds RAMP, and the tests know what the others hold.
The files in frozen/ are not made here: they were written by Modewise and never change.
Those in lab/ are small inputs in the forms that labs keep.
"""

from __future__ import annotations

import datetime
import gzip
import struct
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import scipy.sparse
from PIL import Image, ImageOps, ImageSequence
from scipy.io.matlab import MatlabObject

FORMS = Path(__file__).parent / "forms"
COUNT = np.arange(24).reshape(2, 3, 4)
RAMP = COUNT / 4 - 1  # exact in every float type, and zero at one entry
# RAMP as a sum of three outer products, and as a core with factors.
WEIGHTS = np.array([3.0, 1.0, 0.25])
COLUMNS = [
    np.array([[0.0, 1, 1], [1, 1, 1]]),
    np.array([[1.0, j - 1, 1] for j in range(3)]),
    np.array([[1.0, 1, k] for k in range(4)]),
]
CORE = np.array([[[-1, 0.25], [1, 0]], [[3, 0], [0, 0]]])
FACTORS = [np.array([[1.0, i] for i in range(n)]) for n in RAMP.shape]


def path(name: str) -> Path:
    (FORMS / name).parent.mkdir(parents=True, exist_ok=True)
    return FORMS / name


def numpy_files() -> None:
    for version in (1, 2, 3):
        with path(f"ramp/version{version}.npy").open("wb") as out:
            np.lib.format.write_array(out, RAMP, version=(version, 0))
    for dtype in ("f2", "f4", "f8"):
        np.save(path(f"ramp/{dtype}.npy"), RAMP.astype(dtype))
        np.save(path(f"ramp/{dtype}_big_fortran.npy"), np.asfortranarray(RAMP.astype(">" + dtype)))
    np.save(path("ramp/longdouble.npy"), RAMP.astype(np.longdouble))
    np.savez(path("ramp/with_axes.npz"), time=np.arange(4), ramp=RAMP, names=np.array(["a", "b"]))
    np.savez_compressed(path("ramp/compressed.npz"), RAMP)
    np.savez(path("ramp/tucker.npz"), core=CORE, **{f"factor_{k + 1}": f for k, f in enumerate(FACTORS)})
    arrays = {"bool": COUNT % 3 == 0}
    for size in (1, 2, 4, 8):
        for name, order in (("little", "<"), ("big", ">")):
            arrays[f"signed_{size}_{name}"] = (COUNT - 12).astype(f"{order}i{size}")
            arrays[f"unsigned_{size}_{name}"] = (COUNT.astype("u8") << np.uint64(8 * size - 5)).astype(
                f"{order}u{size}"
            )
    np.savez_compressed(path("integers.npz"), **arrays)
    np.save(path("every_half.npy"), np.array([2**-24, 2**-14, -65504, np.nan, 0.333], "f2"))
    np.savez(path("two.npz"), first=RAMP, second=-RAMP, axis=np.arange(3))
    np.save(path("refused/complex.npy"), RAMP * 1j)
    np.savez(path("refused/complex_with_axis.npz"), field=RAMP * 1j, axis=np.arange(3))
    np.save(path("refused/object.npy"), RAMP.astype(object))
    np.save(path("refused/structured.npy"), np.zeros(2, [("a", "f8"), ("b, c", "i4", (2,))]))
    np.save(path("refused/dates.npy"), np.zeros(2, "datetime64[D]"))
    np.save(path("refused/text.npy"), np.array([["a"]]))
    np.save(path("refused/empty.npy"), np.zeros((2, 0, 3)))
    np.save(path("refused/infinite.npy"), np.where(COUNT == 17, -np.inf, RAMP))


def toolbox(kind: str, **fields: object) -> MatlabObject:
    record = np.empty((1, 1), [(name, object) for name in fields])
    for name, value in fields.items():
        record[name][0, 0] = value
    return MatlabObject(record, kind)


def cell(items: list[object]) -> np.ndarray:
    cells = np.empty((len(items), 1), object)
    for at, item in enumerate(items):
        cells[at, 0] = item
    return cells


def dense(x: np.ndarray) -> MatlabObject:
    return toolbox("tensor", data=x, size=np.array([x.shape], float))


def sparse(x: np.ndarray) -> MatlabObject:
    return toolbox("sptensor", subs=np.argwhere(x) + 1.0, vals=x[x != 0][:, None], size=np.array([x.shape], float))


def big_endian_mat() -> bytes:
    """SciPy writes only this machine's byte order."""

    def element(kind: int, data: bytes) -> bytes:
        return struct.pack(">II", kind, len(data)) + data + bytes(-len(data) % 8)

    body = element(6, struct.pack(">II", 6, 0)) + element(5, struct.pack(">3i", *RAMP.shape))
    body += struct.pack(">HH4s", 1, 1, b"X") + element(7, RAMP.astype(">f4").tobytes("F"))
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI" + element(14, body)


def matlab_files() -> None:
    def save(name: str, compress: bool = True, **variables: object) -> None:
        scipy.io.savemat(path(name), variables, do_compression=compress)
        # The header holds the time of day.
        path(name).write_bytes(b"MATLAB 5.0 MAT-file".ljust(116) + path(name).read_bytes()[116:])

    save("ramp/v6.mat", False, X=RAMP, rate=5.0, title="ramp")
    save("ramp/v7.mat", axis=np.arange(4.0), X=RAMP.astype("f4"), empty=np.zeros((0, 0)))
    save("ramp/struct.mat", scan={"title": "ramp", "raw": {"frames": cell([np.eye(2), RAMP])}})
    save("ramp/tensor.mat", False, X=dense(RAMP))
    save("ramp/sptensor.mat", False, X=sparse(RAMP))
    save("ramp/ktensor.mat", False, X=toolbox("ktensor", **{"lambda": WEIGHTS[:, None]}, u=cell(COLUMNS)))
    save("ramp/ttensor.mat", False, X=toolbox("ttensor", core=dense(CORE), u=cell(FACTORS)))
    save("ramp/ttensor_sparse_core.mat", X=toolbox("ttensor", core=sparse(CORE), u=cell(FACTORS)))
    save("ramp/other_class.mat", X=toolbox("dataset", name="ramp", data=RAMP))
    path("ramp/big_endian.mat").write_bytes(big_endian_mat())
    trials = np.array([[(RAMP,), (-RAMP,)]], [("x", object)])
    save("two.mat", trials=trials, mask=COUNT[0] % 3 == 0, counts=(COUNT[0] - 12).astype("i2"))
    save("sparse.mat", False, A=scipy.sparse.csc_matrix(RAMP[0]))
    save("refused/complex.mat", X=RAMP * 1j, axis=np.arange(3.0))
    save("refused/complex_tensor.mat", X=dense(RAMP * 1j))
    save("refused/bundle.mat", y=np.ones(3), shape=[2, 2], second=np.ones((3, 4)))
    scipy.io.savemat(path("refused/v4.mat"), {"X": RAMP[0]}, format="4")


def tns_files() -> None:
    def entries(base: int) -> str:
        return "".join(f"{i + base} {j + base} {k + base} {RAMP[i, j, k]}\n" for i, j, k in np.argwhere(RAMP)[::-1])

    def rows(matrix: np.ndarray) -> str:
        return "".join(" ".join(map(str, row)) + "\n" for row in matrix)

    factors = "".join(f"matrix\n2\n{len(u)} 3\n{rows(u)}" for u in COLUMNS)
    files = {
        "frostt": "# a ramp\n" + entries(1),
        "frostt_from_0": entries(0),
        "frostt_header": "3 23\n2 3 4\n" + entries(1),
        "tensor": "tensor\n3\n2 3 4\n" + rows(RAMP.ravel("F")[:, None]),
        "sptensor": "sptensor\n3\n2 3 4\n23\n" + entries(1),
        "sptensor_from_0": "sptensor\n3\n2 3 4\n23\n" + entries(0),
        "ktensor": "ktensor\n3\n2 3 4\n3\n" + rows(WEIGHTS[None]) + factors,
    }
    for name, text in files.items():
        path(f"ramp/{name}.tns").write_text(text)
    path("ramp/frostt.tns.gz").write_bytes(gzip.compress(files["frostt"].encode(), mtime=0))
    np.savetxt(path("ramp/savetxt.tns"), np.column_stack([np.argwhere(RAMP), RAMP[RAMP != 0]]))


def tables() -> None:
    index = pd.MultiIndex.from_product(
        [["wild type", "Δmut, b"], [0.5, 2, 10], range(1, 5)], names=["strain", "dose", "day"]
    )
    series = pd.Series(RAMP.ravel(), index, name="signal")
    table = series.reset_index()
    table.to_csv(path("ramp/pandas.csv"))
    table.to_csv(path("ramp/plain.csv"), index=False)
    table.to_csv(path("ramp/no_header.csv"), index=False, header=False)
    series.rename(None).to_csv(path("ramp/unnamed_values.csv"))
    series.rename(None).rename_axis([None] * 3).to_csv(path("ramp/unnamed_all.csv"))
    table.set_axis(range(4), axis=1).to_csv(path("ramp/numbered_columns.csv"))
    table.sort_values(["day", "dose"], ascending=False, kind="stable").to_csv(path("ramp/descending.csv"))
    table.to_csv(path("ramp/excel_unicode.txt"), index=False, sep="\t", encoding="utf-16", lineterminator="\r\n")
    table.to_csv(path("ramp/pipes.txt"), index=False, sep="|")
    german = table.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n")
    path("ramp/excel_german.csv").write_bytes(("Messung 3;;;\r\n;;;\r\n" + german + ";;;\r\n").encode("utf-8-sig"))
    r_rows = [f'"{n + 1}" "{s}" {d:g} {t} {v:g}\n' for n, (s, d, t, v) in enumerate(table.itertuples(index=False))]
    path("ramp/r_write_table.txt").write_text('"strain" "dose" "day" "signal"\n' + "".join(r_rows), encoding="utf-8")
    numbers = np.column_stack([np.argwhere(COUNT >= 0), RAMP.ravel()])
    np.savetxt(path("ramp/savetxt.txt"), numbers, header="i j k value")
    series.unstack().to_csv(path("ramp/wide.csv"))
    np.savetxt(path("matrix.csv"), RAMP.reshape(6, 4), delimiter=",")


def workbook() -> None:
    book = openpyxl.Workbook()
    long, merged, _ = book.active, book.create_sheet("merged"), book.create_sheet("spare")
    long.title = "long"
    long.append(["strain", "dose", "date", "signal"])
    merged.append(["Plate 4"])
    merged.append(["strain", "dose", *(datetime.time(0, 10 * k) for k in range(4))])
    for i, strain in enumerate(["wild type", "Δmut, b"]):
        for j, dose in enumerate([0.5, 2, 10]):
            merged.append([strain, dose, *RAMP[i, j]])
            for k, value in enumerate(RAMP[i, j]):
                long.append([strain, dose, datetime.date(2024, 3, k + 1), value])
        merged.merge_cells(f"A{3 * i + 3}:A{3 * i + 5}")
    book.save(path("sheets.xlsx"))


def scipy_sparse() -> None:
    matrix = scipy.sparse.coo_matrix(RAMP.reshape(4, 6))
    for kind in "coo", "csr", "csc", "dia", "bsr":
        scipy.sparse.save_npz(path(f"sparse_{kind}.npz"), matrix.asformat(kind))


def images() -> None:
    """Each image comes with what Pillow makes of it, as NAME.npy."""

    def on_white(image: Image.Image) -> np.ndarray:
        rgba = np.asarray(image.convert("RGBA")) / 255
        return rgba[..., :3] * rgba[..., 3:] + 1 - rgba[..., 3:]

    def expect(name: str, pixels: np.ndarray) -> None:
        np.save(path(f"images/{name}.npy"), pixels.astype("f2"))

    y, x = np.mgrid[:6, :10]
    rgba = np.dstack([25 * x, 50 * y, 255 - 20 * x, 255 - 4 * x * y]).astype("u1")
    colour = Image.fromarray(rgba[..., :3])
    for name, image in {
        "alpha": Image.fromarray(rgba),
        "grey": colour.convert("L"),
        "palette": colour.quantize(8),
    }.items():
        image.save(path(f"images/{name}.png"))
        expect(f"{name}.png", on_white(image))
    for orientation in range(1, 9):
        exif, name = Image.Exif(), f"turned_{orientation}.jpg"
        exif[0x0112] = orientation
        colour.save(
            path(f"images/{name}"), exif=exif, quality=95, subsampling=0, optimize=True, progressive=orientation > 4
        )
        expect(name, on_white(ImageOps.exif_transpose(Image.open(path(f"images/{name}")))))
    frames = []
    for step in range(4):
        frame = Image.fromarray(np.where((x // 2 == step) & (y > step), 1 + step % 3, 0).astype("u1"), "P")
        frame.putpalette([9, 9, 9, 255, 0, 0, 0, 255, 0, 0, 0, 255])
        frames.append(frame)
    for name, disposal in {"kept": 1, "cleared": 2, "restored": [1, 3, 3, 1]}.items():
        file = path(f"images/{name}.gif")
        frames[0].save(file, save_all=True, append_images=frames[1:], disposal=disposal, transparency=0, optimize=False)
        expect(f"{name}.gif", np.stack([on_white(f) for f in ImageSequence.Iterator(Image.open(file))], axis=-1))


if __name__ == "__main__":
    for write in (numpy_files, matlab_files, tns_files, tables, workbook, scipy_sparse, images):
        write()
