"""Prints what openPMD-api finds in a run's last iteration, in SI, and what openPMD-viewer finds in its folder."""
import json
import sys

import numpy as np
import openpmd_api as io
from openpmd_viewer import OpenPMDTimeSeries

folder = sys.argv[1]
series = io.Series(f"{folder}/data.h5", io.Access.read_only)
last = max(series.iterations)
components = {}
for name, mesh in series.iterations[last].meshes.items():
    for part, component in mesh.items():
        values = component.load_chunk()
        series.flush()
        components[name if mesh.scalar else f"{name}/{part}"] = {
            "axes": {
                label: [(offset + (n + position) * spacing) * mesh.grid_unit_SI for n in range(length)]
                for label, offset, position, spacing, length in zip(
                    mesh.axis_labels, mesh.grid_global_offset, component.position, mesh.grid_spacing, values.shape
                )
            },
            "values": np.where(np.isnan(values), None, values * component.unit_SI).tolist(),
        }
viewed = {}
for backend in ("openpmd-api", "h5py"):
    viewer = OpenPMDTimeSeries(f"{folder}/openpmd", backend=backend, check_all_files=False)
    field, _ = viewer.data_reader.read_field_cartesian(last, "E", "x", ["z", "y", "x"], None, None)
    viewed[backend] = {"iterations": len(viewer.iterations), "values": np.where(np.isnan(field), None, field).tolist()}
meshes = [list(iteration.meshes) for _, iteration in series.iterations.items()]
json.dump({"meshes": meshes, "components": components, "viewed": viewed}, sys.stdout)
