import { InputError } from '@shotyard/contracts';
import type { RandomStream } from '@shotyard/linalg';

/** A word of 1 and -1 for each class. */
export type CodeBook = readonly (readonly number[])[];

const DRAWS = 16;

/** As many as scikit-learn's `OutputCodeClassifier` takes. */
export function countColumns(classes: number, codeSize: number): number {
  const columns = Math.floor(classes * codeSize);
  if (2 ** columns >= classes) return columns;
  const fewest = Math.ceil(Math.log2(classes));
  const message = `${classes} classes need a code of length ${fewest} or more, but this gives ${columns}.`;
  throw InputError.at(['input', 'codeSize'], message);
}

function squaredDistance(left: readonly number[], right: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += (left[i] - right[i]) ** 2;
  return total;
}

function drawOne(classes: number, columns: number, random: RandomStream): CodeBook {
  const distinct = new Map<string, number[]>();
  while (distinct.size < classes) {
    const word = Array.from({ length: columns }, () => 2 * random.integer(2) - 1);
    distinct.set(word.join(), word);
  }
  const words = [...distinct.values()];
  for (let column = 0; column < columns; column++) {
    // The changed word is then alone in this column, so the words stay distinct.
    if (words.every((word) => word[column] === words[0][column])) {
      words[random.integer(classes)][column] *= -1;
    }
  }
  return words;
}

function separation(book: CodeBook): number {
  const distances = book.flatMap((word, i) =>
    book.slice(0, i).map((other) => squaredDistance(word, other)),
  );
  return Math.min(...distances);
}

/** Distinct words with no constant column: of several draws, the one whose nearest two are farthest. */
export function drawCodeBook(classes: number, columns: number, random: RandomStream): CodeBook {
  const books = Array.from({ length: DRAWS }, () => drawOne(classes, columns, random));
  const separations = books.map(separation);
  return books[separations.indexOf(Math.max(...separations))];
}

/** By Euclidean distance; of equally near words, the first. */
export function nearestWord(book: CodeBook, decisions: readonly number[]): number {
  const distances = book.map((word) => squaredDistance(word, decisions));
  return distances.indexOf(Math.min(...distances));
}
