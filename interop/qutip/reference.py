"""What QuTiP makes of a driven, damped atom in a cavity. Matrices go to qutip.npz, and numbers are printed as JSON."""
import json

import numpy as np
import qutip as q

N = 6
TIGHT = {"atol": 1e-13, "rtol": 1e-11, "nsteps": 10**6}
a = q.tensor(q.destroy(N), q.qeye(2))
sigma = q.tensor(q.qeye(N), q.destroy(2))
H = 0.3 * a.dag() * a - 0.2 * sigma.dag() * sigma + a.dag() * sigma + sigma.dag() * a + 0.5j * (sigma - sigma.dag())
jumps = [np.sqrt(0.8) * a, np.sqrt(0.3) * sigma, np.sqrt(0.1) * sigma.dag() * sigma]
pulsed = q.QobjEvo([H, [a + a.dag(), lambda t: 0.7 * np.exp(-((t - 1.5) ** 2))]])
start = q.tensor(q.fock(N, 1), q.fock(2, 1))
delays = np.array([0, 0.4, 1.3, 5])
rho = q.steadystate(H, jumps)
later = q.mesolve(pulsed, start, [0, 1, 3], jumps, options=TIGHT).states
cavity = later[2].ptrace(0)

matrices = {
    "hamiltonian": H,
    "jy": q.jmat(2.5, "y"),
    "jz": q.jmat(2.5, "z"),
    "displacement": q.displace(N, 0.4 - 0.3j),
    "squeezing": q.squeeze(N, 0.2 + 0.1j),
    "thermal": q.thermal_dm(20, 0.7),
    "propagator": (-2j * H).expm(),
    "steady": rho,
    "later": later[2],
    "cavity": cavity,
    "coherent": q.coherent(30, 1 + 1j, method="analytic"),
}
np.savez_compressed("qutip.npz", **{name: value.full() for name, value in matrices.items()})


def pairs(values):
    return [[value.real, value.imag] for value in np.asarray(values, complex)]


def regress(generator, matrix, time, operator):
    options = {**TIGHT, "normalize_output": False}
    return q.mesolve(generator, matrix, time + delays, jumps, e_ops=[operator], options=options).expect[0]


shifted = a - q.expect(a, rho)
number = q.expect(a.dag() * a, rho)
sampled = q.mcsolve(pulsed, start, [0, 3], jumps, e_ops=[a.dag() * a], ntraj=400, seeds=1, options={"progress_bar": ""})
print(
    json.dumps(
        {
            "levels": H.eigenenergies().tolist(),
            "fidelity": q.fidelity(rho, later[2]) ** 2,
            "wigner": q.wigner(cavity, np.array([-1, 0, 0.5]), np.array([-0.7, 1.2])).T.ravel().tolist(),
            "correlation": pairs(q.correlation_2op_1t(H, rho, delays, jumps, a.dag(), sigma, options=TIGHT)),
            "g2": (regress(H, a * rho * a.dag(), 0, a.dag() * a).real / number**2).tolist(),
            "pulsed": pairs(regress(pulsed, a * later[1] * sigma.dag(), 1, a.dag() * a)),
            "spectrum": (q.spectrum(H, [-1.2, 0.1, 0.9], jumps, shifted.dag(), shifted, solver="solve") / 2 / np.pi).tolist(),
            "photons": sampled.expect[0][-1],
            "spread": sampled.std_expect[0][-1],
            "counts": [sum(list(which).count(n) for which in sampled.col_which) / 400 for n in range(3)],
        }
    )
)
