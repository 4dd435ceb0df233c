"""Solves each problem with QuTiP's GRAPE or, given another program's fields, checks them with NumPy."""
import time

import numpy as np
import qutip
from qutip.control.pulseoptim import create_pulse_optimizer
from serving import answer, requests


def matrix(rows):
    return qutip.Qobj(np.array(rows) @ [1, 1j])


def optimise(guess):
    began = time.process_time()
    optimiser = create_pulse_optimizer(
        drift, controls, initial, target,
        num_tslots=guess.shape[1], evo_time=problem["duration"],
        # QuTiP's fidelity is the square root of ours.
        fid_err_targ=1 - np.sqrt(1 - problem["goal"]),
        max_iter=5000, max_wall_time=600,
        dyn_type="UNIT", fid_params={"phase_option": "PSU"},
        method_params={"max_metric_corr": problem["memory"], "accuracy_factor": 10},
    )
    optimiser.dynamics.initialize_controls(guess.T.copy())
    result = optimiser.run_optimization()
    ended = time.process_time()
    error = 1 - (1 - result.fid_err) ** 2
    return {"seconds": ended - began, "processSeconds": ended, "error": error, "version": qutip.__version__}


def error_of(fields):
    """By exact exponentials at the middles of 3000 steps."""
    middles = (np.arange(3000) + 0.5) / 3000
    states = initial.full()
    strengths = [np.interp(middles, np.linspace(0, 1, len(row)), row) for row in fields]
    hamiltonians = drift.full() + sum(np.multiply.outer(row, control.full()) for row, control in zip(strengths, controls))
    for energies, vectors in zip(*np.linalg.eigh(hamiltonians)):
        states = (vectors * np.exp(-1j * energies * problem["duration"] / len(middles))) @ (vectors.conj().T @ states)
    return 1 - abs(np.vdot(target.full(), states) / states.shape[1]) ** 2


for problem in requests:
    drift, initial, target = (matrix(problem[name]) for name in ("drift", "initial", "target"))
    controls = [-matrix(dipole) for dipole in problem["dipoles"]]
    answer(error_of(problem["fields"]) if "fields" in problem else optimise(np.array(problem["guess"])))
