import { itemName } from "../../../../hrms/names.js";
import { DataError, MissingContext } from "../../../../runtime/errors.js";
import type { Host } from "../../../../runtime/host.js";
import type { Answers, RemoteRequest, RemoteResponse } from "../../protocol.js";
import { fromWire, toWire } from "../../wire.js";
import { explain, request } from "../requests.js";
import type { Remote } from "./job.js";

/** The workspace's data, asked of the server piece by piece. */
export function remoteHost({ run, answers, infers }: Remote, page: string): Host {
  const has = (kind: keyof Answers, name: string) => answers[kind]?.includes(itemName(name)) ?? false;
  const replies = new Map<string, RemoteResponse>();

  async function send(question: RemoteRequest): Promise<RemoteResponse> {
    return request("ask", question, page).catch((error) => {
      throw new Error(explain(error));
    });
  }

  /** All but functions give the same answer throughout a run, so a loop asks only once. */
  function ask(method: RemoteRequest["method"], args: unknown[]) {
    const question = { run, method, args: args.map(toWire) };
    const key = JSON.stringify(question);
    const known = replies.get(key);
    if (known) return valueIn(known);
    return send(question).then((reply) => {
      if (method !== "call") replies.set(key, reply);
      else if ("args" in reply && reply.args) Object.assign(args[1] as unknown[], fromWire(reply.args));
      return valueIn(reply);
    });
  }

  return {
    declares: (name) => has("function", name),
    lacks: (kind, name) => (kind === "item" || infers) && !has(kind, name),
    item: (...args) => ask("item", args),
    global: (...args) => ask("global", args),
    lookup: (...args) => ask("lookup", args),
    table: (...args) => ask("table", args),
    message: (...args) => ask("message", args),
    call: (...args) => ask("call", args),
  };
}

/** The engine checks each answer's type for itself. */
function valueIn(reply: RemoteResponse): never {
  if ("value" in reply) return fromWire(reply.value) as never;
  if (reply.context) throw new MissingContext(reply.context, reply.failure);
  throw reply.code ? new DataError(reply.code, reply.failure) : new Error(reply.failure);
}
