"""Saves one moving packet in the ways that people do, and some files that cannot be used."""
import h5py
import numpy as np

x, z = np.linspace(-6, 6, 97), np.linspace(-5, 7, 81)


def packet(x, z):
    return np.exp(-((x - 0.5) ** 2) / 2 - (z - 1) ** 2 / 2 + 0.8j * z)


psi = packet(x[:, None], z)


def save(name, unit="bohr", **arrays):
    file = h5py.File(f"{name}.h5", "w")
    for path, array in arrays.items():
        dataset = file.create_dataset(path.replace("__", "/"), data=array, compression="gzip")
        if unit and path[-1] in "xz":
            dataset.attrs["units"] = unit
    return file


save("complex", psi=psi, x=x, z=z).close()
save("single", unit=np.bytes_("Angstrom"), psi=psi.astype("c8"), x=x * 0.529177210903, z=z * 0.529177210903).close()
save("transposed", unit=None, run__psi=psi.T[::-1], x=x, z=z[::-1]).close()
save("parts", state__real=psi.real.astype(">f8"), state__imag=psi.imag.astype(">f8"), x=x, z=z).close()
save("bare", psi=psi).close()
save("square", psi=packet(x[:, None], x + 1).T, x=x, z=x + 1).close()
with save("scales", psi=packet(x[:, None], x + 1).T, grid__x=x, grid__z=x + 1) as file:
    for d, name in enumerate(["grid/z", "grid/x"]):
        file[name].make_scale()
        file["psi"].dims[d].attach_scale(file[name])
save("two", psi=psi, potential=psi.real, x=x, z=z).close()
save("spoilt", psi=np.where(x[:, None] > 5, np.nan, psi), x=x, z=z).close()
with save("huge", x=x) as file:
    file.create_dataset("psi", (10**5, 10**5), "c16", chunks=(10, 10))
with save("loop", x=x) as file:
    file.create_group("a")["b"] = h5py.SoftLink("/a")
