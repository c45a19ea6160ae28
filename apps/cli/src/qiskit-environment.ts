import { devNull } from 'node:os';

/** Any address that is left out here is one of IBM's. */
export function qiskitEnvironment(url: string, key: string): Record<string, string> {
  const front = `${url}/qiskit`;
  return {
    IAM_URL: front,
    GLOBAL_SEARCH_URL: front,
    GLOBAL_CATALOG_URL: `${front}/catalog`,
    RESOURCE_CONTROLLER_URL: front,
    // A file ibm-credentials.env, here or at home, would overrule the last three.
    IBM_CREDENTIALS_FILE: devNull,
    QISKIT_IBM_URL: `${front}/api/v1`,
    QISKIT_IBM_CHANNEL: 'ibm_quantum_platform',
    QISKIT_IBM_INSTANCE: 'shotyard',
    // Last, so that the key is never set without the addresses.
    QISKIT_IBM_TOKEN: key,
  };
}
