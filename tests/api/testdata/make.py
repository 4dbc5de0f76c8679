"""Writes the HDF5, NetCDF and WebP files beside it. It needs h5py, netCDF4 and Pillow, which the tests do not."""

import zlib
from contextlib import contextmanager
from pathlib import Path

import h5py
import netCDF4
import numpy as np
from PIL import Image, ImageCms

HERE = Path(__file__).parent
# Entry (i, j, k) is 100 i + 10 j + k, so that any mix-up of axes shows.
RAMP = np.fromfunction(lambda i, j, k: 100 * i + 10 * j + k, (2, 3, 4))


def plain():
    with h5py.File(HERE / "plain.h5", "w") as f:
        for dtype in ["<f8", ">f8", "<f4", "<f2", ">i2", "<u2", "<i8"]:
            f[f"types/{np.dtype(dtype).name}{'-big' * (dtype[0] == '>')}"] = RAMP.astype(dtype)
        f.create_dataset("packed", data=RAMP, chunks=(1, 2, 3), compression="gzip", shuffle=True, fletcher32=True)
        f.create_dataset("lzf", data=RAMP, compression="lzf")
        f["known"] = RAMP % 2 == 0
        f["complex"] = RAMP * 1j
        f["infinite"] = np.array([[1, np.inf]])
        f["types/loop"] = f["types"]
        f["dangling"] = h5py.SoftLink("/nowhere")
        f["elsewhere"] = h5py.ExternalLink("other.h5", "/x")
        counting = np.arange(45 * 50 * 7).reshape(45, 50, 7) % 251
        f.create_dataset("many-chunks", data=counting.astype("u1"), chunks=(2, 3, 2))


def oversized():
    with h5py.File(HERE / "oversized.h5", "w") as f:
        f.create_dataset("huge", (2000, 2000, 2000), "f4", chunks=(100, 100, 100), compression="gzip")
        f.create_dataset("large", (400, 400, 400), "f4", chunks=(100, 100, 100), compression="gzip")
        f.create_dataset("crumbs", (200, 200, 200), "f4", chunks=(1, 1, 1))
        f.create_dataset("one-chunk", (2, 2), "f8", maxshape=(None, None), chunks=(20000, 20000), compression="gzip")
        f.create_dataset("elsewhere", (2, 2), "f8", external=[("values.bin", 0, 32)])
        # It claims 8 kB and holds 200 MB, packed twice over to keep the file small.
        twice = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        twice.set_chunk((32, 32))
        for _ in range(2):
            twice.set_deflate(9)
        understated = f.create_dataset("understated", (32, 32), "f8", dcpl=twice)
        understated.id.write_direct_chunk((0, 0), zlib.compress(zlib.compress(bytes(200_000_000))))


def netcdf():
    with netCDF4.Dataset(HERE / "climate.nc", "w") as f:
        for name, size in [("time", None), ("site", 3), ("depth", 4), ("member", 2)]:
            f.createDimension(name, size)
        time = f.createVariable("time", "f8", ("time",))
        time.units = "days since 2020-02-28"
        time[:] = [0, 2]
        f.createVariable("site", str, ("site",))[:] = np.array(["Tromsø", "=1+1", "Graz"], object)
        f.createVariable("depth", "f4", ("depth",))[:] = [0.1, 0.2, 5, 10]
        packed = f.createVariable("temperature", "i2", ("time", "site", "depth"), fill_value=-999, zlib=True)
        packed.scale_factor, packed.add_offset = 0.5, 10.0
        packed[:] = np.ma.masked_equal(RAMP, 12)
        f.createVariable("half-written", "f4", ("member", "depth"))[0] = [1, 2, 3, 4]


def write_conventions(f):
    for name, size in [("time", None), ("station", 3), ("depth", 3), ("letters", 8), ("ends", 2)]:
        f.createDimension(name, size)

    def add(name, dtype, dimensions, values, fill=None, **attributes):
        variable = f.createVariable(name, dtype, dimensions.split(), fill_value=fill)
        variable.set_auto_maskandscale(False)
        variable.setncatts(attributes)
        variable[: len(values)] = np.array(values, dtype)

    add("time", "i4", "time", [0, 1, 2], units="days since 2020-02-28", calendar="noleap", bounds="time_ends")
    add("time_ends", "i4", "time ends", [[0, 1], [1, 2], [2, 3]])
    names = np.array([name.encode() for name in ["Tromsø", "Graz", "Lund"]], "S8").view("S1").reshape(3, 8)
    add("station_name", "S1", "station letters", names, cf_role="timeseries_id")
    add("sea", "i1", "depth", [1, 1, 0])
    # It has one record fewer than its axis, and a record of 18 bytes, which the classic format pads.
    stored = np.arange(18).reshape(2, 3, 3) - 4
    add("packed", "i2", "time station depth", stored, 5, scale_factor=0.5, add_offset=10.0, valid_max=np.int16(12))
    rows = [[1, 120, -50], [4, 5, 6], [7, 8, 9]]
    add("ranged", "f4", "station depth", rows, valid_range=np.float32([0, 100]))
    add("floored", "i1", "station depth", rows, valid_min=np.int8(2), missing_value=np.int8(9))
    add("unsigned", "i1", "station depth", rows, _Unsigned="true")
    add("scaled_by_text", "i2", "station depth", rows, scale_factor="0.5")
    add("scaled_by_nonsense", "i2", "station depth", rows, scale_factor="half")


def conventions():
    for name, kind in [("cf-classic", "NETCDF3_CLASSIC"), ("cf-offset", "NETCDF3_64BIT_OFFSET"), ("cf-4", "NETCDF4")]:
        with netCDF4.Dataset(HERE / f"{name}.nc", "w", format=kind) as f:
            write_conventions(f)


def layouts():
    """Numbers that no typed array can view, under both versions of an object's header."""
    brain_float = h5py.h5t.IEEE_F32LE.copy()
    brain_float.set_fields(15, 7, 8, 0, 7)
    brain_float.set_precision(16)
    brain_float.set_size(2)
    twelve_bits = h5py.h5t.STD_I16BE.copy()
    twelve_bits.set_precision(12)
    twelve_bits.set_offset(4)
    for version in ["earliest", "latest"]:
        with h5py.File(HERE / f"layouts-{version}.h5", "w", libver=version) as f:
            for name, kind in [(b"bfloat16", brain_float), (b"twelve-bits", twelve_bits)]:
                dataset = h5py.h5d.create(f.id, name, kind, h5py.h5s.create_simple(RAMP.shape))
                dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, RAMP - 50)


def webp():
    """Its profile swaps red and blue."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    profile = profile.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    first, second = (Image.new("RGB", (4, 4), colour) for colour in [(200, 100, 50), (0, 0, 0)])
    first.save(HERE / "profiled-animation.webp", lossless=True, icc_profile=profile, append_images=[second])


@contextmanager
def matlab_file(name):
    """MATLAB's -v7.3: a text header of 512 bytes, then HDF5 with each array's axes reversed."""
    with h5py.File(HERE / name, "w", userblock_size=512) as f:
        yield f
    with open(HERE / name, "r+b") as f:
        f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def put(parent, name, matlab_class, value=None, **attributes):
    made = parent.create_group(name) if value is None else parent.create_dataset(name, data=np.atleast_2d(value).T)
    made.attrs.update(MATLAB_class=np.bytes_(matlab_class), **attributes)
    return made


def matlab():
    with matlab_file("v73.mat") as f:
        put(f, "X", "double", RAMP)
        put(f, "seen", "logical", (RAMP % 2 == 0).astype("u1"), MATLAB_int_decode=1)
        put(f, "title", "char", np.array([72, 105], "u2"), MATLAB_int_decode=2)
        put(put(f, "scan", "struct"), "frames", "single", RAMP.astype("f4"))
        store = f.create_group("#refs#")
        elements = [put(store, name, "double", value).ref for name, value in [("a", 7.0), ("b", RAMP)]]
        references = np.array(elements, h5py.ref_dtype)
        put(f, "cells", "cell", references)
        put(f, "runs", "struct")["signal"] = references[:, None]
        dense = put(f, "T", "tensor", MATLAB_object_decode=2)
        put(dense, "data", "double", RAMP)
        put(dense, "size", "double", [2.0, 3, 4])
    with matlab_file("v73-sptensor.mat") as f:
        put(f, "S", "sptensor", np.array([0xDD000000, 2, 1, 1, 1, 1], "u4"), MATLAB_object_decode=3)
        put(f, "loadings", "double", RAMP[0])


for write in (plain, oversized, netcdf, matlab, conventions, layouts, webp):
    write()
