"""The dielectric box in Meep. Each request takes some steps, and gets the CPU time of one and E_z along a line."""
import math
import time

import meep
from serving import answer, requests

box = next(requests)
cells, pml, width = box["cells"], box["pml"], box["width"]


def signal(t):
    return math.exp(-(t / width - 3) ** 2) * math.cos(2 * math.pi * box["frequency"] * (t - 3 * width))


meep.verbosity(0)
sim = meep.Simulation(
    cell_size=meep.Vector3(cells, cells, cells),
    resolution=1,
    Courant=box["step"],
    geometry=[meep.Sphere(cells / 5, material=meep.Medium(epsilon=4))],
    sources=[meep.Source(meep.CustomSource(signal), meep.Ez, meep.Vector3())],
    boundary_layers=[meep.PML(pml)] if pml else [],
)
sim.init_sim()
answer(meep.__version__)
for steps in requests:
    began = time.process_time()
    for _ in range(steps):
        sim.fields.step()
    seconds = (time.process_time() - began) / steps
    field = [sim.get_field_point(meep.Ez, meep.Vector3(x, 0, 0)).real for x in box["probes"]]
    answer({"seconds": seconds, "field": field})
