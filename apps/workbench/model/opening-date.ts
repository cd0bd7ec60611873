import { addDays, covers, type DateRange } from "../../../hrms/effective-dates.js";

/** Today, if there are rates for it. Otherwise the end of the first month in the nearest year that has them. */
export function openingDate(rates: DateRange, today: string): string {
  const { from, to } = rates;
  if (covers(rates, today) || (from && to && to < from)) return today;
  const lastYear = to && to < today ? addDays(to, -364) : "";
  const first = from && from > lastYear ? from : lastYear;
  const nextMonth = `${addDays(`${first.slice(0, 8)}01`, 31).slice(0, 8)}01`;
  const monthEnd = addDays(nextMonth, -1);
  return to && to < monthEnd ? to : monthEnd;
}
