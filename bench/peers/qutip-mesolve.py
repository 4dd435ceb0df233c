"""Solves a driven Jaynes–Cummings system with QuTiP's mesolve, and times it from the operators to the photon numbers."""
import time

import numpy as np
import qutip
from serving import answer, requests

for problem in requests:
    photons = problem["states"] // 2
    a = qutip.tensor(qutip.destroy(photons), qutip.qeye(2))
    lower = qutip.tensor(qutip.qeye(photons), qutip.destroy(2))
    static = problem["frequency"] * (a.dag() * a + lower.dag() * lower)
    static += problem["coupling"] * (a.dag() * lower + lower.dag() * a)
    drive = problem["drive"] * (a + a.dag())
    carrier, width, middle = problem.get("carrier"), problem.get("width"), problem["duration"] / 2
    if carrier:
        hamiltonian = [static, [drive, lambda t: np.cos(carrier * t)]]
    elif width:
        hamiltonian = [static, [drive, lambda t: np.exp(-(((t - middle) / width) ** 2))]]
    else:
        hamiltonian = static + drive
    jumps = [np.sqrt(problem["leak"]) * a, np.sqrt(problem["decay"]) * lower]
    start = qutip.ket2dm(qutip.basis([photons, 2], [0, 0]))
    times = np.linspace(0, problem["duration"], problem["samples"] + 1)
    options = {"nsteps": 10**7, **problem["options"]}
    began = time.process_time()
    result = qutip.mesolve(hamiltonian, start, times, jumps, e_ops=[a.dag() * a], options=options)
    answer({"seconds": time.process_time() - began, "values": list(result.expect[0]), "version": qutip.__version__})
