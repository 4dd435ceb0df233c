"""The dielectric box in Meep: the CPU time of its steps, and E_z along a line at the end."""
import json
import math
import sys
import time

import meep

box = json.load(sys.stdin)
cells, pml = box["cells"], box["pml"]


def signal(t):
    return math.exp(-((t - 40) / 10) ** 2) * math.sin(2 * math.pi * 0.05 * (t - 40))


meep.verbosity(0)
sim = meep.Simulation(
    cell_size=meep.Vector3(cells, cells, cells),
    resolution=1,
    Courant=0.5,
    geometry=[meep.Sphere(cells / 5, material=meep.Medium(epsilon=4))],
    sources=[meep.Source(meep.CustomSource(signal), meep.Ez, meep.Vector3())],
    boundary_layers=[meep.PML(pml)] if pml else [],
)
sim.init_sim()
for _ in range(box["warmUp"]):
    sim.fields.step()
began = time.process_time()
for _ in range(box["steps"]):
    sim.fields.step()
seconds = time.process_time() - began
field = [sim.get_field_point(meep.Ez, meep.Vector3(x, 0, 0)).real for x in box["probes"]]
print(json.dumps({"seconds": seconds, "field": field, "version": meep.__version__}))
