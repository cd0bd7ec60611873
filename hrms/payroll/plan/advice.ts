// Elements that a run can process, but that are unlikely to be paid as their writer meant.

import { itemName, nearMiss } from "../../names.js";
import type { Problem } from "../../problems.js";
import { needsOf } from "../../rules/runner.js";
import type { Workspace } from "../../workspace/workspace.js";
import { balanceHeading } from "../format.js";
import { checkElements, type LinkedElement } from "./elements.js";

export function adviseOnElements(workspace: Workspace): Problem[] {
  const { elements } = checkElements(workspace);
  return elements.flatMap((linked) => [
    ...misclassified(workspace, linked),
    ...fedTooLate(workspace, linked, elements.slice(0, linked.index)),
  ]);
}

function misclassified({ model }: Workspace, { name, feeds, element }: LinkedElement): Problem[] {
  if (feeds.length > 0 || !element.classification) return [];
  const allFeeds = model.balances.values().flatMap(({ add = [], subtract = [] }) => [...add, ...subtract]);
  const feeding = new Map(allFeeds.flatMap(({ classification: each }) => (each ? [[itemName(each), each]] : [])));
  const meant = feeding.get(nearMiss(itemName(element.classification), feeding.keys()) ?? "");
  if (!meant) return [];
  const message = `${name} feeds no balance, since none takes the classification ${element.classification}`;
  return [{ ...element.at("classification"), code: "FEEDS_NOTHING", message, hint: `did you mean ${meant}?` }];
}

function fedTooLate({ model }: Workspace, linked: LinkedElement, earlier: readonly LinkedElement[]): Problem[] {
  const { name, element, feeds } = linked;
  if (element.priority !== undefined) return [];
  const balances = model.balances.values();
  for (const reader of earlier) {
    const items = [...reader.bindings, ...(reader.skip ?? [])].flatMap(({ formula }) => needsOf(formula).items);
    const read = feeds
      .map(({ balance }) => balances[balance])
      .find((balance) => {
        const headings = balance.dimensions.values().map((dimension) => balanceHeading(balance, dimension));
        return [...headings, balance.name].some((each) => items.includes(itemName(each)));
      });
    if (!read) continue;
    const message = `${name} has no priority, so it feeds ${read.name} after ${reader.name} has read that balance`;
    const before = reader.element.priority === undefined ? "" : `: below ${reader.element.priority} to count there`;
    return [{ ...element.at(), code: "FEEDS_TOO_LATE", message, hint: `give it a priority${before}` }];
  }
  return [];
}
