import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { FileError } from "../../../authoring/text/errors.js";
import { WorkspaceError } from "../../../hrms/problems.js";
import { Refusal } from "../protocol.js";
import { revisionOf, WorkspaceFiles } from "./files.js";
import { admit, readJson } from "./guard.js";
import { type PageFile, readPageFiles } from "./page-files.js";
import { answer, isRoute, type Served } from "./routes.js";
import { Runs } from "./runs.js";

export interface Workbench {
  /** With the token in it. */
  readonly address: string;
  close(): Promise<void>;
}

interface Outcome extends PageFile {
  readonly status?: number;
  readonly headers?: Record<string, string>;
}

const LOOPBACK = "127.0.0.1";

/** The rest of the policy is in the page itself, so that it holds for the static files too. */
const HEADERS = {
  "content-security-policy": "frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

/** The folder is a workspace's or a plain one. With none, it serves the playground.
 * Throws a `WorkspaceError` if the workspace cannot be loaded. */
export async function startWorkbench(folder: string | undefined, port: number): Promise<Workbench> {
  const token = randomBytes(18).toString("base64url");
  const page = readPageFiles();
  const files = folder === undefined ? undefined : new WorkspaceFiles(folder);
  if (files?.isWorkspace) await files.load();
  const served = files && { files, runs: new Runs(files) };

  const server = createServer(async (request, response) => {
    const outcome = await respond(request, token, page, served).catch((error) => refuse(request, error));
    const { status = 200, type, content, headers } = outcome;
    response.writeHead(status, { ...HEADERS, ...headers, "content-type": `${type}; charset=utf-8` }).end(content);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  const bound = server.address() as AddressInfo;
  return {
    address: `http://${bound.address}:${bound.port}/${token}/`,
    async close() {
      server.close();
      server.closeAllConnections();
      await served?.runs.endAll();
    },
  };
}

async function respond(
  request: IncomingMessage,
  token: string,
  page: ReadonlyMap<string, PageFile>,
  served: Served | undefined,
): Promise<Outcome> {
  const path = admit(request, token);
  // The page's own links are relative, and keep the token only if a slash follows it.
  if (path === undefined) return { status: 308, headers: { location: `/${token}/` }, type: "text/plain", content: "" };
  const file = page.get(path || "index.html");
  if (file) {
    if (request.method !== "GET" && request.method !== "HEAD") throw new Refusal(405, "this can only be fetched");
    if (!served || file.type !== "text/html") return file;
    // The browser keeps unsaved work under this name, apart from that of other workspaces.
    const { folder, isWorkspace } = served.files;
    const named = `<meta name="workspace" content="${revisionOf(folder)}"${isWorkspace ? "" : " data-plain"}>`;
    return { ...file, content: file.content.replace("</head>", `${named}</head>`) };
  }
  const name = /^api\/(.*)/.exec(path)?.[1] ?? "";
  if (!served || !isRoute(name)) throw new Refusal(404, "there is nothing at this address");
  if (request.method !== "POST") throw new Refusal(405, "this must be posted");
  return { type: "application/json", content: JSON.stringify(await answer(served, name, await readJson(request))) };
}

function refuse(request: IncomingMessage, error: unknown): Outcome {
  const { status, message, problems } = asRefusal(error);
  if (request.method === "GET") return { status, type: "text/plain", content: `Refused: ${message}.\n` };
  return { status, type: "application/json", content: JSON.stringify({ message, problems }) };
}

function asRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof WorkspaceError) return new Refusal(422, error.message, error.problems);
  if (error instanceof FileError) return new Refusal(422, error.message + (error.hint ? ` (${error.hint})` : ""));
  return new Refusal(500, error instanceof Error ? error.message : String(error));
}
