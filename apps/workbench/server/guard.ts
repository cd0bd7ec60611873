// Who may ask. Any page that the user visits can send requests to this machine, and so can its other users.

import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { FILE_LIMITS, formatBytes } from "../../../authoring/text/limits.js";
import { Refusal } from "../protocol.js";

const HOST_NAMES = ["127.0.0.1", "localhost"];
/** Room for the largest formula, with every line end escaped. */
const LARGEST_BODY = 2 * FILE_LIMITS.textBytes;

/** Gives the path that follows the token, or nothing if the address ends with it. Throws a `Refusal`. */
export function admit({ headers, url = "", method, socket }: IncomingMessage, token: string): string | undefined {
  // A site whose name has been pointed at this machine still sends that name.
  const hosts = HOST_NAMES.map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!hosts.includes(headers.host ?? "")) throw new Refusal(403, "the workbench answers only to its own address");
  // A browser names the origin of all but a plain fetch of a page or a script.
  const mayLackOrigin = method === "GET" || method === "HEAD";
  if (headers.origin === undefined ? !mayLackOrigin : headers.origin !== `http://${headers.host}`) {
    throw new Refusal(403, "the workbench answers only to its own page");
  }
  const [, given = "", path] = /^\/([^/?]*)(?:\/([^?]*))?/.exec(url) ?? [];
  const [offered, wanted] = [Buffer.from(given), Buffer.from(token)];
  if (offered.length !== wanted.length || !timingSafeEqual(offered, wanted)) {
    throw new Refusal(403, "open the whole address that fastformula workbench printed; it is new at each start");
  }
  return path;
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  if (request.headers["content-type"]?.split(";")[0] !== "application/json") {
    throw new Refusal(415, "a request must be application/json");
  }
  const pieces: Buffer[] = [];
  let size = 0;
  // What comes after the limit is read and dropped, or the client would never see the refusal.
  for await (const piece of request) {
    size += piece.length;
    if (size <= LARGEST_BODY) pieces.push(piece);
  }
  if (size > LARGEST_BODY) throw new Refusal(413, `a request may have at most ${formatBytes(LARGEST_BODY)}`);
  try {
    return JSON.parse(Buffer.concat(pieces).toString());
  } catch {
    throw new Refusal(400, "the request is not JSON");
  }
}
