import { cleanedJson, withoutSecrets } from '@shotyard/contracts';
import { destination, pino, stdTimeFunctions, type Logger } from 'pino';

/** The last step before a line is written, so no field and no library's error gets round it. */
const streamWrite = (line: string): string =>
  `${cleanedJson(JSON.parse(line), (text) => withoutSecrets(text))}\n`;

/** JSON lines on standard error, written at once so that a crash loses none. */
export function createLog(level: string): Logger {
  return pino(
    { level, timestamp: stdTimeFunctions.isoTime, hooks: { streamWrite } },
    destination({ dest: process.stderr.fd, sync: true }),
  );
}
