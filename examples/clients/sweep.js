// The typed client. It reads SHOTYARD_URL and SHOTYARD_KEY:
//   SHOTYARD_KEY=$(cat ~/.shotyard/admin-key) node examples/clients/sweep.js
import { Client } from 'shotyard';

const circuit = `OPENQASM 3; include "stdgates.inc";
input float theta; qubit q; ry(theta) q;`;

const result = await new Client().run(
  {
    program: 'estimator',
    input: { pubs: [{ circuit, observables: 'Z', parameters: { theta: [0, 0.5, 1] } }] },
  },
  { onProgress: ({ status, progress }) => console.error(status, progress) },
);

// The values are cos(theta).
console.log(result.pubs[0].evs);
