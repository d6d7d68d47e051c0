// The page inside a `<tandem-prolog>` element's frame.

export const isEmbedded = new URLSearchParams(location.search).has('embed');

/** Tells the element how tall the frame must be. */
export function reportHeight(): void {
  document.documentElement.classList.add('embedded');
  new ResizeObserver(() => parent.postMessage({ tandemHeight: document.body.offsetHeight }, '*')).observe(
    document.body,
  );
}
