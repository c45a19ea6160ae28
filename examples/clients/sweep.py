r"""The same sweep through a Python client that is generated from the OpenAPI document.

pip install openapi-python-client
openapi-python-client generate --path docs/openapi.json --meta none \
  --config examples/clients/generator.yaml --output-path shotyard_client
SHOTYARD_KEY=$(cat ~/.shotyard/admin-key) PYTHONPATH=. python examples/clients/sweep.py
"""

import os

from shotyard_client import AuthenticatedClient
from shotyard_client.api.jobs import get_job_result, submit_job
from shotyard_client.models import EstimatorInput, EstimatorJob, EstimatorPub, EstimatorResult, Job

CIRCUIT = 'OPENQASM 3; include "stdgates.inc"; input float theta; qubit q; ry(theta) q;'

client = AuthenticatedClient(
    base_url=os.environ.get("SHOTYARD_URL", "http://127.0.0.1:8080"),
    token=os.environ["SHOTYARD_KEY"],
)
pub = EstimatorPub(circuit=CIRCUIT, observables="Z", parameters=[0, 0.5, 1])
document = EstimatorJob(program="estimator", input_=EstimatorInput(pubs=[pub]))

job = submit_job.sync(client=client, body=document, wait=60)
assert isinstance(job, Job), job
result = get_job_result.sync(job.id, client=client)
assert isinstance(result, EstimatorResult), result

# The values are cos(theta).
print(result.pubs[0].evs)
