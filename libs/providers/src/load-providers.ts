import { readFileSync } from 'node:fs';
import {
  InputError,
  keepSecret,
  messageOf,
  parseInput,
  SetupError,
  type Path,
} from '@shotyard/contracts';
import { decodeText } from '@shotyard/formats';
import { LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { aqt } from './aqt/aqt.ts';
import { isLoopbackOnly, type Environment } from './http/addresses.ts';
import { HEADER_TEXT } from './http/credential.ts';
import { ibm } from './ibm/ibm.ts';
import { ionq } from './ionq/ionq.ts';
import { iqm } from './iqm/iqm.ts';
import type { ProviderDevice } from './provider.ts';
import type { Vendor } from './vendor.ts';

const VENDORS: Record<string, Vendor> = { aqt, ibm, ionq, iqm };

const fileSchema = z.strictObject({ devices: z.array(z.unknown()) });
const vendorSchema = z.object({ vendor: z.enum(Object.keys(VENDORS)) });

/** JSON is YAML too. The parser's own words may quote the file, so only its code is given. */
function readSettings(path: string): unknown {
  const lineCounter = new LineCounter();
  const text = decodeText(readFileSync(path)).replace(/\r\n?/g, '\n');
  const document = parseDocument(text, { lineCounter, merge: true, stringKeys: true });
  const [fault] = [...document.errors, ...document.warnings];
  if (!fault) return document.toJS();
  const { line, col: column } = lineCounter.linePos(fault.pos[0]);
  const reason = fault.code.toLowerCase().replaceAll('_', ' ');
  throw InputError.at([], `This is not valid YAML or JSON (${reason}).`, { line, column });
}

function openDevice(entry: unknown, path: Path, environment: Environment): ProviderDevice {
  const vendor = VENDORS[parseInput(vendorSchema, entry, path).vendor];
  const settings = parseInput(vendor.settings, entry, path);
  const { name, maxPending, pollSeconds, timeoutSeconds } = settings;
  const valueOf = (variable: string): string => environment[variable]?.trim() ?? '';
  const provider = vendor.open(settings, {
    connection: { title: vendor.title, timeoutSeconds, loopbackOnly: isLoopbackOnly(environment) },
    isSet: (variable) => valueOf(variable) !== '',
    secret(variable) {
      const value = valueOf(variable);
      if (value === '') throw InputError.at(path, `Set the environment variable ${variable}.`);
      keepSecret(value);
      keepSecret(encodeURIComponent(value));
      if (HEADER_TEXT.test(value)) return value;
      throw InputError.at(path, `The value of ${variable} must be ASCII with no spaces.`);
    },
  });
  return { name, vendor: settings.vendor, provider, maxPending, pollSeconds, timeoutSeconds };
}

/** The devices in the file that `SHOTYARD_PROVIDERS` names. No vendor is contacted yet. */
export function loadProviders(environment: Environment = process.env): ProviderDevice[] {
  const file = environment.SHOTYARD_PROVIDERS;
  if (!file) return [];
  try {
    const entries = parseInput(fileSchema, readSettings(file)).devices;
    const devices = entries.map((entry, i) => openDevice(entry, ['devices', i], environment));
    for (const [i, { name }] of devices.entries()) {
      if (devices.findIndex((other) => other.name === name) === i) continue;
      throw InputError.at(['devices', i, 'name'], 'An earlier device has this name.');
    }
    return devices;
  } catch (error) {
    throw new SetupError(`SHOTYARD_PROVIDERS (${file}): ${messageOf(error)}`);
  }
}
