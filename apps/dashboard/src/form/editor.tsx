import type { RefObject, VNode } from 'preact';

const LEAST_LINES = 12;
/** A longer text is edited without numbers, which would take longer to draw than it is worth. */
const MOST_NUMBERED = 5000;

interface Props {
  readonly text: string;
  readonly wrongLines: readonly (number | undefined)[];
  readonly area: RefObject<HTMLTextAreaElement | null>;
  readonly onInput: (text: string) => void;
}

export function selectLine(area: HTMLTextAreaElement, line: number): void {
  const lines = area.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  area.focus({ preventScroll: true });
  area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  const box = area.parentElement!;
  box.scrollTop = (area.offsetHeight * (line - 1)) / area.rows - box.clientHeight / 2;
}

export function Editor({ text, wrongLines, area, onInput }: Props): VNode {
  const count = text.split('\n').length;
  return (
    <div class="editor">
      <div class="gutter" aria-hidden="true">
        {Array.from({ length: count > MOST_NUMBERED ? 0 : count }, (_, i) => (
          <span class={wrongLines.includes(i + 1) ? 'wrong' : ''}>{i + 1}</span>
        ))}
      </div>
      <textarea
        ref={area}
        aria-label="The job, in YAML, JSON or OpenQASM"
        aria-invalid={wrongLines.length > 0}
        rows={Math.max(LEAST_LINES, count + 1)}
        wrap="off"
        spellcheck={false}
        autocapitalize="off"
        value={text}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
    </div>
  );
}
