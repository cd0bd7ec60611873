// Streams XML, for workbooks and for Oracle's exports. Memory is bounded whatever the file holds: a DOCTYPE is refused,
// so no entity of the file's own is ever expanded, and depth and the length of a text have limits.

import sax from "sax";
import { createDecoder, type Encoding } from "../../authoring/text/encoding.js";
import { FileError } from "../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../authoring/text/limits.js";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements are named without their namespace's prefix. */
export interface XmlHandler {
  open?(name: string, attributes: Attributes, parent: string | undefined, line: number): void;
  /** `text` is what stands since the tag before, with CDATA and entities resolved. */
  close?(name: string, text: string, parent: string | undefined): void;
  /** Is offered each piece of text first, and gives true if it takes it. */
  takeText?(text: string): boolean;
  /** Lets reading stop before the end. */
  isDone?(): boolean;
}

/** A byte of a cell can take this many in a workbook, as in `_x000D_`. */
const LONGEST_ESCAPE = 7;

export class XmlParser {
  private readonly parser = sax.parser(true, { strictEntities: true } as sax.SAXOptions);
  private readonly path: string[] = [];
  private text = "";
  private hasRoot = false;

  constructor(
    private readonly file: string,
    handler: XmlHandler,
  ) {
    const { parser, path } = this;
    parser.onopentag = (tag) => {
      if (path.length === FILE_LIMITS.documentDepth) {
        throw this.error(`the XML is nested deeper than the limit of ${FILE_LIMITS.documentDepth} levels`);
      }
      const name = tag.name.slice(tag.name.indexOf(":") + 1);
      this.text = "";
      this.hasRoot = true;
      handler.open?.(name, tag.attributes as Attributes, path.at(-1), this.line);
      path.push(name);
    };
    parser.onclosetag = () => {
      const name = path.pop() as string;
      handler.close?.(name, this.text, path.at(-1));
      this.text = "";
    };
    parser.ontext = parser.oncdata = (text) => {
      if (!handler.takeText?.(text)) this.text += text;
      if (this.text.length > LONGEST_ESCAPE * FILE_LIMITS.cellBytes) {
        throw this.error(`a cell is over the limit of ${formatBytes(FILE_LIMITS.cellBytes)}`);
      }
    };
    parser.ondoctype = () => {
      throw this.error("XML with a DOCTYPE is not read", "remove that declaration");
    };
    parser.onerror = ({ message }) => {
      const [reason] = message.toLowerCase().split(/\.?\n/);
      throw this.error(`the XML is damaged or cut short (${reason})`, "save or export it again");
    };
  }

  get line(): number {
    return this.parser.line + 1;
  }

  write(text: string): void {
    this.parser.write(text);
  }

  end(): void {
    if (!this.hasRoot) throw this.error("the XML has no element");
    this.parser.close();
  }

  private error(reason: string, hint?: string): FileError {
    return new FileError({ file: this.file, line: this.line }, reason, hint);
  }
}

/** The encoding is that of the byte-order mark, else that of the declaration, else UTF-8. */
export async function parseXml(pieces: AsyncIterable<Buffer>, file: string, handler: XmlHandler): Promise<void> {
  const parser = new XmlParser(file, handler);
  let decode: ((piece: Buffer) => string) | undefined;
  for await (const piece of pieces) {
    decode ??= createDecoder(encodingOf(piece, file), file);
    parser.write(decode(piece));
    if (handler.isDone?.()) return;
  }
  parser.end();
}

function encodingOf(start: Buffer, file: string): Encoding {
  const mark = start.toString("hex", 0, 2);
  if (mark === "fffe" || mark === "3c00") return "utf-16le";
  if (mark === "feff" || mark === "003c") return "utf-16be";
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(start.toString("latin1", 0, 200))?.[1] ?? "utf-8";
  // A file that declares UTF-16 in single bytes has been saved again by an editor.
  if (/^(utf-?(8|16)|us-ascii)$/i.test(declared)) return "utf-8";
  if (/^(iso-?8859-1|latin-?1|(windows-|cp)1252)$/i.test(declared)) return "windows-1252";
  throw new FileError({ file }, `XML in ${declared} is not read`, "export it in UTF-8");
}
