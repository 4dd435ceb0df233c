"""The problems of bench/models/everyday.ts in Meep, on its default options.

The first request names one. Each number is then a time to run to, and gets the CPU seconds of that. Last comes the answer,
in psilux's conventions: its transforms lack Meep's 1/sqrt(2 pi), and its spectra count both signs of the frequency.
"""
import cmath
import math
import time

import meep
import numpy
from meep import Vector3
from serving import answer, requests

given = next(requests)
name, many, few = given["name"], given["many"], given["few"]
signal = meep.GaussianSource(**given["pulse"])
SPECTRAL = 4 * math.pi
FAR = 1e6
AXES = [Vector3(x=1), Vector3(y=1), Vector3(z=1)]


def faces(region):
    """The outward faces of a cube of side 56."""
    return [region(center=axis * (28 * sign), size=(Vector3(1, 1, 1) - axis) * 56, weight=sign) for axis in AXES for sign in (1, -1)]


def metal():
    poles = given["metal"]
    lines = [meep.LorentzianSusceptibility(frequency=f, gamma=poles["linewidth"], sigma=1) for f in poles["resonances"]]
    return meep.Medium(E_susceptibilities=[meep.DrudeSusceptibility(frequency=poles["plasma"], gamma=poles["damping"], sigma=1), *lines])


def lit_sphere():
    material, height = (metal(), 24) if name == "metal" else (meep.Medium(epsilon=4), 3)
    return dict(
        cell_size=Vector3(96, 96, 96),
        geometry=[meep.Sphere(20, material=material)],
        sources=[meep.Source(signal, meep.Ez, Vector3(1, 2, height))],
        boundary_layers=[meep.PML(given["layers"])],
    ), [faces(meep.FluxRegion)] if name in ("spectrum", "metal") else []


def pillar():
    k = Vector3(*given["bloch"]) if name == "bloch" else Vector3()
    # Between Bloch walls Meep's signal is complex, with twice the amplitude of a real one at positive frequencies.
    profile = (lambda r: cmath.exp(1j * k.dot(r)) / 2) if name == "bloch" else None
    substrate = meep.Block(Vector3(meep.inf, meep.inf, 190), center=Vector3(z=-105), material=meep.Medium(epsilon=2.1))
    return dict(
        cell_size=Vector3(64, 64, 200),
        k_point=k / (2 * math.pi),
        ensure_periodicity=False,  # or the substrate would come back in from the top
        geometry=[substrate, meep.Cylinder(20, height=20, material=meep.Medium(epsilon=4))],
        sources=[meep.Source(signal, meep.Ex, Vector3(z=70), size=Vector3(64, 64), amp_func=profile)],
        boundary_layers=[meep.PML(given["layers"], direction=meep.Z)],
    ), [[meep.FluxRegion(center=Vector3(z=z), size=Vector3(64, 64))] for z in (-60, 60)]


def ring():
    lines = [(Vector3(0, 290), Vector3(0, 60)), (Vector3(290, 20), Vector3(60, 0))]
    return dict(
        cell_size=Vector3(1000, 1000),
        geometry=[meep.Cylinder(radius, material=meep.Medium(epsilon=epsilon)) for radius, epsilon in ((300, 4), (280, 1))],
        sources=[meep.Source(signal, meep.Ez, Vector3(290))],
        boundary_layers=[meep.PML(given["layers"])],
    ), [[meep.FluxRegion(center=center, size=size)] for center, size in lines]


meep.verbosity(0)
options, surfaces = {"metasurface": pillar, "bloch": pillar, "plane": ring}.get(name, lit_sphere)()
sim = meep.Simulation(resolution=1, **options)
fluxes = [sim.add_flux(many, *regions) for regions in surfaces]
if name == "fourier":
    plane = sim.add_dft_fields([meep.Ex, meep.Ey, meep.Ez], few, center=Vector3(z=5.5), size=Vector3(72, 72), yee_grid=True)
if name == "far":
    enclosure = sim.add_near2far(few, *faces(meep.Near2FarRegion))
samples = []


def probe(sim):
    samples.append((sim.meep_time(), sim.get_field_point(meep.Ez, Vector3(10, -6, 4.5)).real))


def result():
    if name == "probe":
        return numpy.interp(given["times"], *zip(*samples)).tolist()
    if name == "fourier":
        field = abs(sim.get_dft_array(plane, meep.Ez, len(few) // 2)) * math.sqrt(2 * math.pi)
        return [float(field[field.shape[0] // 2 + round(x), field.shape[1] // 2]) for x in given["points"]]
    if name == "far":
        rays = [sim.get_farfield(enclosure, Vector3(math.sin(a), 0, math.cos(a)) * FAR) for a in given["angles"]]
        electric = numpy.reshape(rays, (len(rays), len(few), 6))[:, :, :3]
        return (SPECTRAL * FAR**2 * (abs(electric) ** 2).sum(axis=2)).T.ravel().tolist()
    return [SPECTRAL * value for flux in fluxes for value in meep.get_fluxes(flux)]


sim.init_sim()
answer(meep.__version__)
for request in requests:
    if request == "answer":
        answer(result())
        continue
    began = time.process_time()
    sim.run(*([probe] if name == "probe" else []), until=request - sim.meep_time())
    answer(time.process_time() - began)
