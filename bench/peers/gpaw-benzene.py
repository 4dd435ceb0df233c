"""Benzene in GPAW, by finite differences. The first request gets its ground state, and each later one takes some steps."""
import os
import tempfile
import time

import gpaw
from ase import Atoms
from gpaw.tddft import TDDFT
from serving import answer, requests

problem = next(requests)
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    molecule = Atoms(
        [atom["element"] for atom in problem["atoms"]],
        [atom["at"] for atom in problem["atoms"]],
        cell=[cells * problem["spacing"] for cells in problem["cells"]],
    )
    molecule.center()
    began = time.process_time()
    molecule.calc = gpaw.GPAW(
        mode="fd",
        gpts=problem["cells"],
        xc="LDA",
        nbands=problem["orbitals"],
        symmetry="off",
        convergence={"density": problem["tolerance"]},
        txt=None,
    )
    molecule.get_potential_energy()
    seconds = time.process_time() - began
    levels = molecule.calc.get_eigenvalues().tolist()
    answer({"version": gpaw.__version__, "seconds": seconds, "levels": levels})

    molecule.calc.write("ground.gpw", "all")
    electrons = TDDFT("ground.gpw", txt="steps.txt")
    electrons.absorption_kick([problem["kick"], 0, 0])
    for request in requests:
        began = time.process_time()
        electrons.propagate(request["attoseconds"], request["steps"])
        answer(time.process_time() - began)
