// Formulas run in the page. Here their requests are answered, so that HR rows and the user's module stay on this side.

import { randomUUID } from "node:crypto";
import { sep } from "node:path";
import { assignmentContexts } from "../../../hrms/workspace/host.js";
import { type Connection, connect } from "../../../node/workspace/connect.js";
import type { FolderWorkspace } from "../../../node/workspace/load.js";
import { DataError, MissingContext } from "../../../runtime/errors.js";
import type { Host } from "../../../runtime/host.js";
import { Refusal, type RemoteRequest, type RemoteResponse, type Request, type Response } from "../protocol.js";
import { fromWire, toWire } from "../wire.js";
import type { WorkspaceFiles } from "./files.js";

/** A page that was closed in the middle of a run must not keep a transaction open. */
const IDLE_MILLISECONDS = 120_000;

interface OpenRun {
  readonly workspace: FolderWorkspace;
  readonly timer: NodeJS.Timeout;
  readonly notes: string[];
  /** Made only when a request needs rows or the module. */
  connection?: Promise<Connection>;
}

export class Runs {
  private readonly open = new Map<string, OpenRun>();

  constructor(private readonly files: WorkspaceFiles) {}

  async start({ day, assignment }: Request<"start-run">): Promise<Response<"start-run">> {
    const workspace = await this.files.load();
    const run = randomUUID();
    const opened = { workspace, notes: [], timer: setTimeout(() => this.end(run), IDLE_MILLISECONDS).unref() };
    this.open.set(run, opened);
    if (assignment === undefined) return { run, contexts: {} };
    try {
      const { tables } = await this.connect(opened);
      return { run, contexts: await assignmentContexts(workspace, tables, assignment, day) };
    } catch (error) {
      await this.end(run);
      throw error instanceof DataError ? new Refusal(422, error.message) : error;
    }
  }

  async ask({ run, method, args }: RemoteRequest): Promise<RemoteResponse> {
    const opened = this.open.get(run);
    if (!opened) throw new Refusal(410, "this run has ended");
    opened.timer.refresh();
    const needsData = method === "item" || method === "call";
    const host: Host = needsData ? (await this.connect(opened)).host : opened.workspace.createHost();
    try {
      const values = args.map(fromWire);
      const value = toWire(await Reflect.apply(host[method] as () => unknown, host, values));
      return method === "call" ? { value, args: toWire(values[1]) } : { value };
    } catch (error) {
      const failure = error instanceof Error ? error.message : String(error);
      if (error instanceof MissingContext) return { failure, context: error.context };
      return error instanceof DataError ? { failure, code: error.code } : { failure };
    }
  }

  async end(run: string): Promise<string[]> {
    const opened = this.open.get(run);
    this.open.delete(run);
    clearTimeout(opened?.timer);
    // If it could not connect, whoever asked has been told.
    await opened?.connection?.then((connection) => connection.close()).catch(() => {});
    return opened?.notes ?? [];
  }

  async endAll(): Promise<void> {
    await Promise.all([...this.open.keys()].map((run) => this.end(run)));
  }

  private connect(run: OpenRun): Promise<Connection> {
    const onNote = (note: string) => run.notes.push(note.replace(this.files.folder + sep, ""));
    run.connection ??= connect(run.workspace, { ...this.files.options, onNote });
    return run.connection;
  }
}
