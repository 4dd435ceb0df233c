"""Checks a file against openPMD 1.1.0, and prints each mesh as a reader of that standard alone would see it, in SI."""
import json
import re
import sys

import h5py
import numpy as np


def attribute(item, name, kind, length=None):
    value = item.attrs[name]
    assert value.dtype.type is kind, f"{item.name}: {name} is {value.dtype}"
    assert value.shape == (() if length is None else (length,)), f"{item.name}: {name} has the shape {value.shape}"
    return (value.astype(str) if kind is np.bytes_ else value).tolist()


def component(mesh, array):
    rank = array.ndim
    spacing, offset = (np.array(attribute(mesh, name, np.float64, rank)) for name in ("gridSpacing", "gridGlobalOffset"))
    position = np.array(attribute(array, "position", np.float64, rank))
    assert ((0 <= position) & (position < 1)).all()
    assert attribute(mesh, "dataOrder", np.bytes_) == "C"
    metres = attribute(mesh, "gridUnitSI", np.float64)
    return {
        "geometry": attribute(mesh, "geometry", np.bytes_),
        "dimension": attribute(mesh, "unitDimension", np.float64, 7),
        "position": position.tolist(),
        "axes": {
            label: ((offset[d] + (np.arange(array.shape[d]) + position[d]) * spacing[d]) * metres).tolist()
            for d, label in enumerate(attribute(mesh, "axisLabels", np.bytes_, rank))
        },
        "values": np.where(np.isnan(array), None, array[:] * attribute(array, "unitSI", np.float64)).tolist(),
    }


found = {}
with h5py.File(sys.argv[1]) as file:
    assert attribute(file, "openPMD", np.bytes_) == "1.1.0"
    assert attribute(file, "openPMDextension", np.uint32) == 0
    assert attribute(file, "iterationEncoding", np.bytes_) == "groupBased"
    assert attribute(file, "basePath", np.bytes_) == attribute(file, "iterationFormat", np.bytes_) == "/data/%T/"
    for number in sorted(file["data"], key=int):
        iteration = file["data"][number]
        assert attribute(iteration, "dt", np.float64) >= 0
        for name, mesh in iteration[attribute(file, "meshesPath", np.bytes_)].items():
            assert re.fullmatch(r"\w+", name, re.ASCII)
            time = attribute(iteration, "time", np.float64) + attribute(mesh, "timeOffset", np.float64)
            seconds = time * attribute(iteration, "timeUnitSI", np.float64)
            for array in mesh.values() if isinstance(mesh, h5py.Group) else [mesh]:
                key = array.name.split("/meshes/")[1]
                found.setdefault(key, []).append({"seconds": seconds, **component(mesh, array)})
json.dump(found, sys.stdout)
