import { BaseSequencer, type TestSpecification } from 'vitest/node';

const LONGEST = /test\/faults\/(\w+-queue|schemathesis)\.spec\.ts$/;

/** A fresh clone has no timings, so Vitest goes by size, and would start these short files last. */
export class LongestFirstSequencer extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (LONGEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}
