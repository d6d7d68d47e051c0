import type { RecordedEvent } from './entities';

type Kind = RecordedEvent['kind'];

const PAGE_EVENTS = 128;
const MOST_OPEN_PAGES = 64;

/**
 * A recording's events, by position. All but the newest are kept as pages of JSON: the garbage collector stops the
 * page for longer the more objects there are, and a picture reads only a few events.
 */
export class EventLog {
  private readonly kinds: Kind[] = [];
  /** One string for each kind, which `kinds` shares. */
  private readonly names = new Map<Kind, Kind>();
  private readonly pages: string[] = [];
  private readonly open = new Map<number, RecordedEvent[]>();
  private newest: RecordedEvent[] = [];

  get length(): number {
    return this.kinds.length;
  }

  /** Returns the event's position. It may be changed until the next one is added. */
  add(event: RecordedEvent): number {
    if (this.newest.length === PAGE_EVENTS) {
      this.pages.push(JSON.stringify(this.newest));
      this.newest = [];
    }
    this.newest.push(event);
    if (!this.names.has(event.kind)) this.names.set(event.kind, event.kind);
    return this.kinds.push(this.names.get(event.kind) ?? event.kind) - 1;
  }

  /** Cheaper than `get`. */
  kindAt(at: number): Kind | undefined {
    return this.kinds[at];
  }

  get(at: number): RecordedEvent | undefined {
    if (at < 0 || at >= this.length) return undefined;
    return this.page(Math.floor(at / PAGE_EVENTS))[at % PAGE_EVENTS];
  }

  private page(number: number): RecordedEvent[] {
    const text = this.pages[number];
    if (text === undefined) return this.newest;
    let events = this.open.get(number);
    if (!events) {
      if (this.open.size === MOST_OPEN_PAGES) this.open.clear();
      this.open.set(number, (events = JSON.parse(text) as RecordedEvent[]));
    }
    return events;
  }
}
