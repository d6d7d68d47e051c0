/**
 * A traced query reports its output twice: as events, which tell where in the run it belongs, and as plain text,
 * which goes on past the event limit. This keeps the plain text that no event has covered.
 */
export class UntracedOutput {
  private text = '';
  /** How many characters the events are ahead. */
  private covered = 0;

  add(text: string): void {
    this.text += text;
    this.cover(0);
  }

  cover(characters: number): void {
    const covered = this.covered + characters;
    this.covered = Math.max(0, covered - this.text.length);
    this.text = this.text.slice(covered);
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}
