import { strFromU8 } from 'fflate';
import { drawAsSvg } from './drawing';
import { add } from './svg';

/** A PNG has this many pixels for each of the page's, to stay sharp on a projector. */
const PNG_SCALE = 3;

/** The page's Latin fonts, to be carried inside a picture. */
async function fontFaces(): Promise<string> {
  const faces = [];
  for (const sheet of document.styleSheets) {
    for (const rule of sheet.cssRules) {
      const path =
        rule instanceof CSSFontFaceRule && /url\("([^"]*latin-wght[^"]*)"\)/.exec(rule.cssText)?.[1];
      if (!path) continue;
      const response = await fetch(new URL(path, sheet.href ?? location.href));
      const base64 = btoa(strFromU8(new Uint8Array(await response.arrayBuffer()), true));
      faces.push(rule.cssText.replace(path, `data:font/woff2;base64,${base64}`));
    }
  }
  return faces.join('\n');
}

export async function toSvg(element: Element): Promise<string> {
  const svg = drawAsSvg(element);
  add(svg, 'style').textContent = await fontFaces();
  return new XMLSerializer().serializeToString(svg);
}

export async function toPng(element: Element): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(await toSvg(element))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}
