import { signal } from '@preact/signals';

/** True once a reload would bring cross-origin isolation, and with it real threads. */
export const canIsolate = signal(false);

/**
 * Installs the service worker. Where the host sends no isolation headers, the first visit reloads to get them
 * from the worker, unless the user has begun to work. A page that the worker served never reloads.
 */
export function registerServiceWorker(): void {
  if (!('serviceWorker' in navigator)) return;
  const { serviceWorker } = navigator;
  if (!crossOriginIsolated && !serviceWorker.controller && window === top) {
    let isTouched = false;
    for (const type of ['pointerdown', 'keydown', 'input'])
      addEventListener(type, () => (isTouched = true), true);
    serviceWorker.addEventListener('controllerchange', () => {
      if (isTouched) canIsolate.value = true;
      else location.reload();
    });
  }
  // Without the worker, as in some private windows, the page still runs.
  serviceWorker.register('service-worker.js').catch(() => undefined);
}
