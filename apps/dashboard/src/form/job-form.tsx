import {
  ApiError,
  randomKey,
  type CampaignDocument,
  type Client,
  type JobDocument,
} from '@shotyard/client';
import { InputError, isFields } from '@shotyard/contracts/portable';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Action, Choice } from '../parts/controls.tsx';
import { Notice } from '../parts/states.tsx';
import { goTo, link } from '../shell/route.ts';
import { Draft, type Fault } from './draft.ts';
import { Editor, selectLine } from './editor.tsx';
import { filesOf, textOf, withFiles } from './named-files.ts';

const FIRST_EXAMPLE = 'sweep.yaml';

interface Props {
  /** The text of each file, by its path. */
  readonly examples: Record<string, string>;
  /** Of a job to start from. */
  readonly copied: string | undefined;
}

/** Gives the place of what it has made. */
async function submit(client: Client, document: unknown, idempotencyKey: string): Promise<string> {
  if (isFields(document) && 'template' in document) {
    const body = document as unknown as CampaignDocument;
    return link('campaigns', (await client.call('submitCampaign', { body })).id);
  }
  return link('jobs', (await client.submit(document as JobDocument, { idempotencyKey })).id);
}

export function JobForm({ examples, copied }: Props): VNode {
  const [example, setExample] = useState(copied ? '' : FIRST_EXAMPLE);
  // If an answer is lost, submitting the same text again finds the same job.
  const [{ text, key }, setText] = useState({
    text: copied ?? examples[example],
    key: randomKey(),
  });
  const [attached, setAttached] = useState<File[]>([]);
  const [faults, setFaults] = useState<Fault[]>([]);
  const area = useRef<HTMLTextAreaElement>(null);
  const edit = (changed: string): void => setText({ text: changed, key: randomKey() });
  const replace = (name: string, content: string): void => {
    setExample(name);
    edit(content);
    setFaults([]);
  };

  const send = async (client: Client): Promise<void> => {
    const draft = new Draft(text);
    const files = filesOf(attached, example ? examples : {});
    setFaults([]);
    try {
      goTo(await submit(client, await withFiles(draft.value(), files, client), key));
    } catch (error) {
      const problems =
        error instanceof InputError
          ? error.problems
          : error instanceof ApiError && error.problem.errors;
      if (!problems) throw error;
      setFaults(problems.map((problem) => draft.place(problem)));
    }
  };

  const names = Object.keys(examples).filter((path) => !path.startsWith('parts/'));
  return (
    <section class="card">
      <div class="row fields">
        <Choice
          label="Example"
          value={example}
          options={example ? names : ['', ...names]}
          textOf={(name) => name || 'none'}
          onChange={(name) => replace(name, examples[name])}
        />
        <label>
          Or open a file
          <input
            type="file"
            onChange={({ currentTarget: { files } }) =>
              files?.[0] && void textOf(files[0]).then((content) => replace('', content))
            }
          />
        </label>
      </div>
      <Editor text={text} wrongLines={faults.map(({ line }) => line)} area={area} onInput={edit} />
      {faults.length > 0 && (
        <Notice tone="bad">
          Nothing was submitted.
          <ul>
            {faults.map(({ line, message }) => (
              <li>
                {line !== undefined && (
                  <button class="link" onClick={() => selectLine(area.current!, line)}>
                    Line {line}
                  </button>
                )}{' '}
                {message}
              </li>
            ))}
          </ul>
        </Notice>
      )}
      <div class="row fields">
        <Action primary run={send}>
          Submit
        </Action>
        <label>
          <span>
            Attach the files that it names with <code>{'{file: NAME}'}</code>
          </span>
          <input
            type="file"
            multiple
            onChange={({ currentTarget: { files } }) => {
              setAttached(Array.from(files ?? []));
              edit(text);
            }}
          />
        </label>
      </div>
    </section>
  );
}
