// Redraws a part of the stage as plain SVG shapes and text, which slide programs can show and edit.

import { drawBox } from './boxes';
import { add, boxOf, paint } from './svg';

/** What only makes sense under a pointer. */
const CONTROLS = '.transport, .square, .control, .tab[aria-pressed=false], select, input, label';
const INHERITED = [
  'stroke-width',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
  'opacity',
  'text-anchor',
  'font-family',
  'font-size',
  'font-weight',
];
/** XML cannot hold these. */
const UNWRITABLE = /[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

let clips = 0;

interface Line {
  text: string;
  first: DOMRect;
  right: number;
}

/** The text as the browser has broken it into lines, cut short at `limit`. */
function linesOf(node: Text, limit: number): Line[] {
  const lines: Line[] = [];
  const range = document.createRange();
  for (const { 0: character, index } of node.data.matchAll(/[^\n]/gu)) {
    range.setStart(node, index);
    range.setEnd(node, index + character.length);
    const [rect] = range.getClientRects();
    if (!rect?.width) continue;
    const line = lines.at(-1);
    if (rect.right > limit + 1) {
      if (line) line.text = line.text.replace(/.$/u, '…');
      break;
    }
    const isSpace = character.trim() === '';
    if (line && Math.abs(line.first.top - rect.top) < rect.height / 2) {
      line.text += character;
      if (!isSpace) line.right = rect.right;
    } else if (!isSpace) {
      lines.push({ text: character, first: rect, right: rect.right });
    }
  }
  return lines;
}

const ruler = document.createElement('canvas').getContext('2d');

function drawText(parent: Element, node: Text, style: CSSStyleDeclaration, limit: number): void {
  if (ruler) ruler.font = `${style.fontSize} ${style.fontFamily}`;
  const ascent = ruler?.measureText('').fontBoundingBoxAscent ?? 0;
  for (const { text, first, right } of linesOf(node, limit)) {
    add(parent, 'text', {
      x: first.left,
      y: first.top + ascent,
      // Keeps the layout where the font is replaced.
      textLength: right - first.left,
      'font-family': style.fontFamily,
      'font-size': parseFloat(style.fontSize),
      'font-weight': style.fontWeight,
      style: 'white-space: pre',
      'font-style': style.fontStyle,
      'text-decoration': style.textDecorationLine,
      ...paint('fill', style.color),
    }).textContent = text.trimEnd().replace(UNWRITABLE, ' ');
  }
}

function copyShape(parent: Element, shape: Element): void {
  const style = getComputedStyle(shape);
  const kept = [...shape.attributes].filter(({ name }) => !/^(class$|style$|role$|aria-|data-)/.test(name));
  const copy = add(parent, shape.tagName, {
    ...Object.fromEntries(kept.map(({ name, value }) => [name, value])),
    ...Object.fromEntries(INHERITED.map((name) => [name, style.getPropertyValue(name)])),
    ...paint('fill', style.fill),
    ...paint('stroke', style.stroke),
    ...(shape instanceof SVGSVGElement && {
      ...boxOf(shape.getBoundingClientRect()),
      overflow: style.overflow,
    }),
  });
  for (const child of shape.childNodes) {
    if (child instanceof Element) copyShape(copy, child);
    else copy.append((child.textContent ?? '').replace(UNWRITABLE, ' '));
  }
}

function drawElement(parent: Element, element: Element, outerLimit: number): void {
  const style = getComputedStyle(element);
  if (style.display === 'none' || element.matches(CONTROLS)) return;
  if (element instanceof SVGElement) {
    copyShape(parent, element);
    return;
  }
  const rect = element.getBoundingClientRect();
  for (const piece of element.getClientRects()) drawBox(parent, piece, style);
  let inside = parent;
  const isClipped = style.overflow !== 'visible' || style.clipPath !== 'none';
  if (
    isClipped &&
    (element.scrollHeight > element.clientHeight || element.scrollWidth > element.clientWidth)
  ) {
    const id = `clip${++clips}`;
    add(add(parent, 'clipPath', { id }), 'rect', boxOf(rect, style.clipPath === 'none' ? 0 : -3));
    inside = add(parent, 'g', { 'clip-path': `url(#${id})` });
  }
  const limit = style.textOverflow === 'ellipsis' ? rect.right : outerLimit;
  for (const child of element.childNodes) {
    if (child instanceof Text) drawText(inside, child, style, limit);
    else if (child instanceof Element) drawElement(inside, child, limit);
  }
}

export function drawAsSvg(element: Element): SVGElement {
  const { x, y, width, height } = element.getBoundingClientRect();
  const svg = add(document.createElement('div'), 'svg', {
    width,
    height,
    viewBox: `${x} ${y} ${width} ${height}`,
  });
  svg.setAttributeNS('http://www.w3.org/XML/1998/namespace', 'xml:space', 'preserve');
  drawElement(svg, element, Infinity);
  return svg;
}
