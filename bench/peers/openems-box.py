"""The dielectric box in openEMS, with cells of 1 m. Each request is a whole run, and gets the CPU time of a step and E_z."""
import os
import tempfile

import numpy as np

np.float = float  # openEMS 0.0.35 still uses this name.
from CSXCAD import ContinuousStructure
from openEMS import openEMS
from serving import answer, requests

C = 299792458


def solve(box, folder):
    cells, step, steps = box["cells"], box["step"], box["steps"]
    structure = ContinuousStructure()
    structure.GetGrid().SetDeltaUnit(1)
    for axis in "xyz":
        structure.GetGrid().SetLines(axis, np.arange(cells + 1) - cells / 2)
    structure.AddMaterial("glass", epsilon=4).AddSphere(center=[0, 0, 0], radius=cells / 5)
    # It adds to E at each step what a unit current would, shared between two edges inside the sphere.
    structure.AddExcitation("source", exc_type=0, exc_val=[0, 0, -step / 8]).AddBox([0, 0, -1], [0, 0, 1])
    for x in box["probes"]:
        structure.AddProbe(f"v{x}", p_type=0).AddBox([x, 0, -1], [x, 0, 1])
    solver = openEMS(NrTS=steps, EndCriteria=1e-300, TimeStep=step / C, OverSampling=5)
    solver.SetCSX(structure)
    solver.SetBoundaryCond([f"PML_{box['pml']}" if box["pml"] else "PEC"] * 6)
    solver.SetGaussExcite(box["frequency"] * C, 3 * C / (2 * np.pi * box["width"]))
    solver.Run(folder, numThreads=1)


def cpu_seconds(pid):
    with open(f"/proc/{pid}/stat") as stat:
        return sum(map(int, stat.read().split()[13:15])) / os.sysconf("SC_CLK_TCK")


for box in requests:
    with tempfile.TemporaryDirectory() as folder:
        # Run() includes the set-up, so it runs in a child, which is timed between two of the lines that it prints.
        printed, printer = os.pipe()
        child = os.fork()
        if child == 0:
            os.dup2(printer, 1)
            solve(box, folder)
            os._exit(0)
        os.close(printer)
        marks = ("Running FDTD engine", "Time for")
        began, ended = (cpu_seconds(child) for line in os.fdopen(printed) if line.startswith(marks))
        os.waitpid(child, 0)
        lines = [np.loadtxt(f"{folder}/v{x}", comments="%") for x in box["probes"]]
    field = [np.interp(box["readAt"], C * line[:, 0], line[:, 1] / 2) for line in lines]
    answer({"seconds": (ended - began) / box["steps"], "field": field})
