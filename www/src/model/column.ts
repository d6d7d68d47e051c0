import { countUpTo } from './history';

const CHUNK_BITS = 12;
const CHUNK = 1 << CHUNK_BITS;

/** A growing list of numbers, outside the heap that the garbage collector walks. Growing never copies it. */
export class Column {
  private readonly chunks: (Int32Array | Float64Array)[] = [];
  private size = 0;

  /** Times need `Float64Array`: a long run has more microseconds than 32 bits hold. */
  constructor(private readonly Chunk: typeof Int32Array | typeof Float64Array = Int32Array) {}

  get length(): number {
    return this.size;
  }

  /** Outside the list, 0. */
  get(index: number): number {
    return index < this.size ? (this.chunks[index >> CHUNK_BITS]?.[index % CHUNK] ?? 0) : 0;
  }

  push(value: number): void {
    (this.chunks[this.size >> CHUNK_BITS] ??= new this.Chunk(CHUNK))[this.size++ % CHUNK] = value;
  }

  pop(): void {
    this.size--;
  }

  /** How many of its numbers, which never decrease, are at most `limit`. */
  countUpTo(limit: number): number {
    return countUpTo(this.size, (index) => this.get(index), limit);
  }
}
