import type { ObservableSource, Path } from '@shotyard/contracts';
import { upTo } from '@shotyard/linalg';
import { ObservableReader, type Observable } from '@shotyard/quantum';
import type { Subject } from './analysis.ts';
import { Calibrations } from './calibration.ts';
import { checkQubits, warnOfNumbering } from './requirements.ts';
import { Visibility } from './visibility.ts';

/** What the quantities of one job share while they are read. */
export class Questioning {
  readonly subject: Subject;
  readonly calibrations: Calibrations;
  readonly visibility: Visibility;
  readonly #observables = new ObservableReader('dataset');

  constructor(subject: Subject) {
    this.subject = subject;
    this.calibrations = new Calibrations(subject);
    this.visibility = new Visibility(subject.dataset.header.measurement);
  }

  observable(source: ObservableSource, path: Path): Observable {
    if (typeof source === 'object' && 'terms' in source) warnOfNumbering(this.subject);
    const { terms } = this.#observables.read(source, this.subject.dataset.header.numQubits, path);
    return { terms: terms.filter(({ coefficient }) => coefficient !== 0) };
  }

  /** `path` is that of the quantity. */
  subsystem(qubits: readonly number[] | undefined, path: Path): readonly number[] {
    const { numQubits } = this.subject.dataset.header;
    if (!qubits) return upTo(numQubits);
    checkQubits(qubits, numQubits, 'dataset', [...path, 'qubits']);
    warnOfNumbering(this.subject);
    return qubits;
  }
}
