"""Prints as JSON what ezdxf finds in each DXF file: its faults, its entities, and the area and length of each contour."""
import json
import sys

import ezdxf
from ezdxf import path
from ezdxf.math import area


def rings(entities):
    """Joins the entities' points end to end, in either direction."""
    pieces = [list(path.make_path(entity).flattening(1e-5)) for entity in entities]
    while pieces:
        ring = pieces.pop()
        while ring[0].distance(ring[-1]) > 1e-4:
            onward = next(piece for piece in pieces if min(piece[0].distance(ring[-1]), piece[-1].distance(ring[-1])) < 1e-4)
            pieces.remove(onward)
            ring += (onward if onward[0].distance(ring[-1]) < 1e-4 else onward[::-1])[1:]
        yield [abs(area(ring)), sum(a.distance(b) for a, b in zip(ring, ring[1:]))]


for name in sys.argv[1:]:
    document = ezdxf.readfile(name)
    auditor = document.audit()
    entities = list(document.modelspace())
    print(json.dumps({
        "version": document.loaded_dxfversion,
        "faults": [entry.message for entry in auditor.errors + auditor.fixes],
        "types": sorted({entity.dxftype() for entity in entities}),
        "contours": sorted(rings(entity for entity in entities if entity.dxf.layer in ("OUTER", "INNER")), key=lambda ring: round(ring[0], 1)),
    }))
