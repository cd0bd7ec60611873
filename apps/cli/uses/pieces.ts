import type { Sink } from "../../../node/files/output.js";

const WRITTEN_AT = 1 << 16;

/** Gathers small texts into large writes. As JSON, the texts are the elements of one array. */
export class Pieces {
  count = 0;
  private waiting = "";

  constructor(
    private readonly write: Sink,
    private readonly isJson: boolean,
  ) {}

  async add(text: string): Promise<void> {
    this.waiting += this.isJson ? `${this.count === 0 ? "[" : ","}\n  ${text}` : text;
    this.count++;
    if (this.waiting.length < WRITTEN_AT) return;
    await this.write(this.waiting);
    this.waiting = "";
  }

  end(): Promise<void> {
    const closing = this.count === 0 ? "[]\n" : "\n]\n";
    return this.write(this.isJson ? this.waiting + closing : this.waiting);
  }
}
