import { NotFoundException } from '@nestjs/common';
import { quoted } from '@shotyard/contracts';

export function notFound(kind: string, id: string): NotFoundException {
  return new NotFoundException(`There is no ${kind} ${quoted(id)}.`);
}

/** Gives the function that passes on what a look-up has found, and answers 404 if that is nothing. */
export function expecting(kind: string): <Found>(found: Found | undefined, id: string) => Found {
  return (found, id) => {
    if (!found) throw notFound(kind, id);
    return found;
  };
}
