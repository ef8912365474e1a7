// Elements are built one by one and text is set as text, so nothing that users type becomes markup.

type Attributes = Record<string, string | number>;
type Child = Element | string;

function filled<Kind extends Element>(
  element: Kind,
  attributes: Attributes,
  children: Child[],
): Kind {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function html(tag: string, attributes: Attributes, ...children: Child[]): HTMLElement {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

/** Leaves equal text alone, so that a selection stays and a screen reader does not repeat it. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function label(x: number, y: number, text: string | number, kind = ''): SVGElement {
  return svg('text', { x, y, class: kind }, String(text));
}

export function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

/** A path through each run of points. A run of one shows as a dot. */
export function pathThrough(runs: number[][][], kind: string): SVGElement {
  const steps = (run: number[][]): string =>
    run.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');
  return svg('path', { d: runs.map((run) => `M${steps(run)}h0`).join(''), class: kind });
}
