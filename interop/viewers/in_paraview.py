"""Prints what each of ParaView's XDMF readers finds at the last time: the times, and the value at a point in each array."""
import json
import math
import sys

from paraview import simple


def blocks(data):
    if not data.IsA("vtkCompositeDataSet"):
        yield data
        return
    each = data.NewIterator()
    while not each.IsDoneWithTraversal():
        yield each.GetCurrentDataObject()
        each.GoToNextItem()


def seen(reader, point):
    reader.UpdatePipelineInformation()
    times = list(reader.GetProperty("TimestepValues")[:])
    reader.UpdatePipeline(times[-1])
    arrays = {}
    for block in blocks(reader.GetClientSideObject().GetOutputDataObject(0)):
        nearest = block.FindPoint(point)
        for n in range(block.GetPointData().GetNumberOfArrays()):
            array = block.GetPointData().GetArray(n)
            arrays[array.GetName()] = {
                "points": block.GetDimensions(),
                "at": block.GetPoint(nearest),
                "value": array.GetValue(nearest),
                "numbers": sum(not math.isnan(array.GetValue(i)) for i in range(array.GetNumberOfTuples())),
            }
    return {"times": times, "arrays": arrays}


found = [
    [seen(reader, point) for reader in (simple.XDMFReader(FileNames=[path]), simple.Xdmf3ReaderS(FileName=[path]))]
    for path, point in json.loads(sys.argv[1])
]
json.dump(found, sys.stdout)
