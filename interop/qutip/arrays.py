"""Saves one matrix in every way that NumPy and SciPy can, and checks the files that psilux wrote."""
import numpy as np
import scipy.sparse as sparse

whole = np.array([[1, 0, 0, 2], [3, 0, 0, 0], [0, 0, 5, 4], [0, 7, 0, 0]])
mixed = (whole - 1j * whole[::-1]) / 4
arrays = {}
for kind in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "c8", "c16"]:
    for endian, order in ["<C", ">C", "<F", ">F"]:
        name = f"{kind}-{'big' if endian == '>' else 'little'}-{order}"
        arrays[name] = np.array(mixed if kind[0] == "c" else whole, dtype=endian + kind, order=order)
if np.finfo(np.longdouble).nmant == 63:
    arrays.update({"f16": whole.astype(np.longdouble), "c32": mixed.astype(np.clongdouble)})
np.savez("plain.npz", **arrays)
np.savez_compressed("compressed.npz", **arrays)
for version in [1, 2, 3]:
    with open(f"version-{version}.npy", "wb") as file:
        np.lib.format.write_array(file, mixed, version=(version, 0))
for form in ["csr", "csc", "coo", "dia"]:
    sparse.save_npz(f"{form}.npz", sparse.csr_array(mixed).asformat(form))
sparse.save_npz("bsr.npz", sparse.bsr_matrix(mixed, blocksize=(2, 2)), compressed=False)
np.save("stack.npy", np.asfortranarray([whole, mixed]))
np.save("mask.npy", whole > 0)
np.save("pickled.npy", np.array([{}, None], dtype=object))

assert np.array_equal(np.load("ours.npy"), mixed)
assert np.array_equal(sparse.load_npz("ours-sparse.npz").toarray(), mixed)
named = np.load("ours.npz")
assert np.array_equal(named["H"], mixed) and np.array_equal(named["psi"], [1, 2j]) and named["t"].tolist() == [0, 0.5]
print(" ".join(arrays))
