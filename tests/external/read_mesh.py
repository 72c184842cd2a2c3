"""Prints what meshio finds in a mesh file, as JSON."""
import json
import sys

import meshio
import numpy as np

mesh = meshio.read(sys.argv[1], "gmsh" if sys.argv[1].endswith(".msh") else None)
found = {"nodes": len(mesh.points), "quad": 0, "triangle": 0, "area": 0}
for block in mesh.cells:
    corners = mesh.points[block.data]
    found[block.type] += len(corners)
    found["area"] += np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]), axis=1).sum() / 2
data = {name: sorted(set(np.concatenate(blocks).ravel().tolist())) for name, blocks in mesh.cell_data.items()}
tags = data.get("patch") or data.get("gmsh:physical") or data.get("nastran:ref")
found["patches"] = len(tags or [name for name in mesh.cell_sets if name.startswith("PATCH")])
found["thicknesses"] = data.get("thickness")
print(json.dumps(found))
