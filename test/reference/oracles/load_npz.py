"""What NumPy finds in an archive given in base 64, once its checksums have been tested."""

import base64
import io
import json
import sys
import zipfile

import numpy as np

request = json.load(sys.stdin)
content = base64.b64decode(request["archive"])
damaged = zipfile.ZipFile(io.BytesIO(content)).testzip()
archive = np.load(io.BytesIO(content))
arrays = [
    [str(array.dtype), array.shape, array.ravel().tolist()]
    for array in (archive[name] for name in request["names"])
]
json.dump({"damaged": damaged, "count": len(archive.files), "arrays": arrays}, sys.stdout)
