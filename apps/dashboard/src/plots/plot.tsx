import { plot, type PlotOptions } from '@observablehq/plot';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

interface Props {
  /** For those who cannot see it. */
  readonly label: string;
  readonly options: PlotOptions | ((width: number) => PlotOptions);
}

/** An Observable Plot as wide as its place. */
export function Plot({ label, options }: Props): VNode {
  const place = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = place.current!;
    const observer = new ResizeObserver(() =>
      requestAnimationFrame(() => setWidth(element.clientWidth)),
    );
    observer.observe(element);
    setWidth(element.clientWidth);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (width === 0) return;
    const given = typeof options === 'function' ? options(width) : options;
    const drawn = plot({
      width,
      height: 300,
      marginLeft: 60,
      marginTop: 30,
      marginBottom: 42,
      ...given,
    });
    // The content security policy forbids inline style sheets. Ours has these rules.
    for (const sheet of drawn.querySelectorAll('style')) sheet.remove();
    place.current!.replaceChildren(drawn);
  }, [options, width]);
  return <div class="plot" role="img" aria-label={label} ref={place} />;
}
