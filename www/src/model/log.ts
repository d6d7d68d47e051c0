import { Column } from './column';
import type { RecordedEvent } from './entities';

type Kind = RecordedEvent['kind'];

const PAGE_EVENTS = 64;
const MOST_OPEN_PAGES = 128;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/**
 * A recording's events, by position. All but the newest are kept as pages of JSON, outside the heap that the garbage
 * collector walks. A picture reads only a few of them.
 */
export class EventLog {
  /** Indices of `names`. */
  private readonly kinds = new Column();
  private readonly names: Kind[] = [];
  private readonly pages: Uint8Array[] = [];
  private readonly open = new Map<number, RecordedEvent[]>();
  private newest: RecordedEvent[] = [];

  get length(): number {
    return this.kinds.length;
  }

  /** Returns the event's position. It may be changed until the next one is added. */
  add(event: RecordedEvent): number {
    if (this.newest.length === PAGE_EVENTS) {
      this.pages.push(encoder.encode(JSON.stringify(this.newest)));
      this.newest = [];
    }
    this.newest.push(event);
    if (!this.names.includes(event.kind)) this.names.push(event.kind);
    this.kinds.push(this.names.indexOf(event.kind));
    return this.length - 1;
  }

  /** Cheaper than `get`. */
  kindAt(at: number): Kind | undefined {
    return at >= 0 && at < this.length ? this.names[this.kinds.get(at)] : undefined;
  }

  get(at: number): RecordedEvent | undefined {
    if (at < 0 || at >= this.length) return undefined;
    return this.page(Math.floor(at / PAGE_EVENTS))[at % PAGE_EVENTS];
  }

  /** Empty if there is no such event, or it has no text. */
  textAt(at: number): string {
    const event = this.get(at);
    return event && 'text' in event ? event.text : '';
  }

  private page(number: number): RecordedEvent[] {
    const bytes = this.pages[number];
    if (!bytes) return this.newest;
    let events = this.open.get(number);
    if (!events) {
      if (this.open.size === MOST_OPEN_PAGES) this.open.clear();
      this.open.set(number, (events = JSON.parse(decoder.decode(bytes)) as RecordedEvent[]));
    }
    return events;
  }
}
