import type { Figure } from "../measure.js";
import { payContest } from "../pay/contest.js";
import { monthlyPay } from "../pay/monthly-pay.js";

export default function grossToNet(): Promise<Figure[]> {
  return payContest(monthlyPay);
}
