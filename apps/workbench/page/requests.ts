import { CannotRun, FileError, RequestError } from "../../../authoring/text/errors.js";
import { formatPlace } from "../../../hrms/problems.js";
import { Refusal, type Request, type Response, type Routes } from "../protocol.js";

/** The page's own address holds the token, so a relative one does too. The worker must be told it. Throws a `Refusal`. */
export async function request<Name extends keyof Routes>(
  name: Name,
  body: Request<Name>,
  page = location.href,
): Promise<Response<Name>> {
  const options = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(new URL(`api/${name}`, page), options).catch(() => {
    throw new Refusal(0, "the workbench has stopped: start it again and open the address that it prints");
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(response.status, answer.message, answer.problems);
  return answer;
}

/** What went wrong, a line for each mistake. */
export function explain(error: unknown): string {
  if (error instanceof FileError) return withHint(error.place.file ? error.message : error.reason, error.hint);
  if (error instanceof RequestError || error instanceof CannotRun) return withHint(error.message, error.hint);
  if (!(error instanceof Refusal) || error.problems.length === 0) return String(Object(error).message ?? error);
  return error.problems.map((each) => withHint(`${formatPlace(each)}: ${each.message}`, each.hint)).join("\n");
}

function withHint(message: string, hint: string | undefined): string {
  return hint ? `${message} (${hint})` : message;
}
