import type { Message } from "../../../authoring/text/errors.js";
import { renderDiagnostic } from "../../../compiler/diagnostics/render.js";
import { formatPlace } from "../../../hrms/problems.js";
import { messagesOf } from "../../../node/project/messages.js";

export function render(message: Message): string {
  const callers = message.callers?.map((place) => `\n   called from ${formatPlace(place)}`) ?? [];
  return renderDiagnostic(message, message) + callers.join("");
}

export function describeError(error: unknown): string {
  return messagesOf(error)?.map(render).join("\n") ?? String(Object(error).stack ?? error);
}
