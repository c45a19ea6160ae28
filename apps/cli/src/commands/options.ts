import { InvalidArgumentError, Option, type Command } from 'commander';

export const dataOption = (): Option =>
  new Option('--data <dir>', 'the data directory (default: SHOTYARD_DATA or ~/.shotyard)');

/** Gives the function that adds a command with `--data` to `parent`. */
export function commandsUnder(
  parent: Command,
): (usage: string, description: string, isDefault?: boolean) => Command {
  return (usage, description, isDefault = false) =>
    parent.command(usage, { isDefault }).description(description).addOption(dataOption());
}

export function wholeNumber(
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): (text: string) => number {
  return (text) => {
    const value = /^\d+(e\d+)?$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    const range = value > most ? `from ${least} to ${most}` : `of ${least} or more`;
    throw new InvalidArgumentError(`It must be a whole number ${range}.`);
  };
}

export function byteSize(text: string): number {
  const [, amount, prefix] = /^(\d+(?:\.\d+)?) ?([MGT])(?:i?B)?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0))
    throw new InvalidArgumentError('It must be a size such as 512M or 16G.');
  return Math.floor(Number(amount) * 1024 ** (2 + 'MGT'.indexOf(prefix.toUpperCase())));
}
