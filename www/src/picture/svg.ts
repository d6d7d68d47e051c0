// Small helpers for building an SVG document. Text goes in as nodes, so it can never become markup.

export type Attributes = Record<string, string | number>;

export function add(parent: Element, tag: string, attributes: Attributes = {}): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === 'number' ? String(Math.round(value * 100) / 100) : value);
  }
  return parent.appendChild(element);
}

export function boxOf({ x, y, width, height }: DOMRect, inset = 0): Attributes {
  return {
    x: x + inset,
    y: y + inset,
    width: Math.max(0, width - 2 * inset),
    height: Math.max(0, height - 2 * inset),
  };
}

/** Slide programs know only hexadecimal colours with a separate opacity. */
export function paint(property: 'fill' | 'stroke', colour: string): Attributes {
  const [red = 0, green = 0, blue = 0, opacity = 1] = colour.match(/[\d.]+(e-\d+)?/g)?.map(Number) ?? [];
  if (colour === 'none' || opacity === 0) return { [property]: 'none' };
  const scale = colour.startsWith('color(') ? 255 : 1;
  const digits = [red, green, blue].map((part) =>
    Math.round(part * scale)
      .toString(16)
      .padStart(2, '0'),
  );
  return { [property]: `#${digits.join('')}`, ...(opacity < 1 && { [`${property}-opacity`]: opacity }) };
}

export const COLOUR = /(?:rgba?|color)\([^)]*\)/;
