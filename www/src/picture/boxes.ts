// The background, pattern, border and ring of an element, as SVG shapes.

import { add, boxOf, COLOUR, paint, type Attributes } from './svg';

/** For each value of `--hatching`: the side of a tile, and what is drawn on it. */
const HATCHINGS: Partial<Record<string, [number, Attributes]>> = {
  upright: [5, { d: 'M.5 0v5' }],
  dots: [6, { d: 'M3 3h0', 'stroke-width': 3, 'stroke-linecap': 'round' }],
  stripes: [14, { d: 'M-2 2 2-2M0 14 14 0M12 16l4-4', 'stroke-width': 4 }],
  crossed: [10, { d: 'M0 0l10 10M0 10 10 0' }],
};
const DASHES: Partial<Record<string, number[]>> = { dashed: [3, 2], dotted: [1, 1] };

let patterns = 0;

function drawPattern(parent: Element, rect: DOMRect, style: CSSStyleDeclaration, rx: number): void {
  const colour = COLOUR.exec(style.backgroundImage)?.[0];
  if (!colour) return;
  const hatching = HATCHINGS[style.getPropertyValue('--hatching')];
  if (style.backgroundSize.endsWith(' 1px')) {
    add(parent, 'path', {
      d: `M${rect.x} ${rect.y + rect.height / 2}h${rect.width}`,
      ...paint('stroke', colour),
    });
  } else if (hatching) {
    const [side, path] = hatching;
    const id = `pattern${++patterns}`;
    const pattern = add(parent, 'pattern', { id, width: side, height: side, patternUnits: 'userSpaceOnUse' });
    add(pattern, 'path', { ...path, ...paint('stroke', colour) });
    add(parent, 'rect', { ...boxOf(rect), rx, fill: `url(#${id})` });
  } else {
    const width = (rect.width * Math.min(100, parseFloat(style.getPropertyValue('--level')) || 0)) / 100;
    add(parent, 'rect', { ...boxOf(rect), width, rx, ...paint('fill', colour) });
  }
}

function stroke(width: number, line: string, colour: string): Attributes {
  const dashes = DASHES[line]?.map((length) => length * width).join(' ');
  return {
    fill: 'none',
    'stroke-width': width,
    ...paint('stroke', colour),
    ...(dashes && { 'stroke-dasharray': dashes }),
  };
}

function drawBorder(parent: Element, rect: DOMRect, style: CSSStyleDeclaration, rx: number): void {
  const sides = ['top', 'right', 'bottom', 'left'].map((side) => {
    const part = (name: string) => style.getPropertyValue(`border-${side}-${name}`);
    return [parseFloat(part('width')), part('style'), part('color')] as const;
  });
  const inner = (width: number) => {
    const [left, top, right, bottom] = [
      rect.left + width / 2,
      rect.top + width / 2,
      rect.right - width / 2,
      rect.bottom - width / 2,
    ];
    return [
      `M${rect.left} ${top}H${rect.right}`,
      `M${right} ${rect.top}V${rect.bottom}`,
      `M${rect.left} ${bottom}H${rect.right}`,
      `M${left} ${rect.top}V${rect.bottom}`,
    ];
  };
  const isUniform = new Set(sides.map(String)).size === 1;
  for (const [index, [width, line, colour]] of sides.slice(0, isUniform ? 1 : 4).entries()) {
    if (width === 0 || paint('stroke', colour).stroke === 'none') continue;
    if (isUniform) add(parent, 'rect', { ...boxOf(rect, width / 2), rx, ...stroke(width, line, colour) });
    else add(parent, 'path', { d: inner(width)[index] ?? '', ...stroke(width, line, colour) });
  }
}

/** The page uses shadows only as rings without blur. */
function drawRings(parent: Element, rect: DOMRect, style: CSSStyleDeclaration, rx: number): void {
  const ring = (width: number, inset: number, colour: string) =>
    add(parent, 'rect', {
      ...boxOf(rect, inset),
      rx: Math.max(0, rx - inset),
      ...stroke(width, 'solid', colour),
    });
  const [, colour, spread, inside] = /^(.*\)) 0px 0px 0px ([\d.]+)px( inset)?$/.exec(style.boxShadow) ?? [];
  if (colour) ring(Number(spread), Number(spread) / (inside ? 2 : -2), colour);
  const outline = parseFloat(style.outlineWidth);
  if (style.outlineStyle === 'solid') ring(outline, -outline / 2, style.outlineColor);
}

export function drawBox(parent: Element, rect: DOMRect, style: CSSStyleDeclaration): void {
  const rx = Math.min(parseFloat(style.borderTopLeftRadius), rect.height / 2, rect.width / 2);
  const background = paint('fill', style.backgroundColor);
  if (background.fill !== 'none') add(parent, 'rect', { ...boxOf(rect), rx, ...background });
  drawPattern(parent, rect, style, rx);
  drawBorder(parent, rect, style, rx);
  drawRings(parent, rect, style, rx);
}
