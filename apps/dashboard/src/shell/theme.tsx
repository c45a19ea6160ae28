import type { VNode } from 'preact';

const STORED_AS = 'shotyard-theme';

const theme = (): string => localStorage.getItem(STORED_AS) ?? 'system';

export function applyTheme(): void {
  document.documentElement.dataset.theme = theme();
}

export function ThemeChoice(): VNode {
  const choose = (value: string): void => {
    localStorage.setItem(STORED_AS, value);
    applyTheme();
  };
  return (
    <select
      aria-label="Theme"
      value={theme()}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      <option value="system">System theme</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  );
}
