import { checkNumber } from "../src/arguments.js";
import type { Range } from "./transform/limits.js";

/** The number that is given for each name in `defaults`, checked against its range, or else the default. */
export function checkNumbers<Name extends string>(
  given: Partial<Record<NoInfer<Name>, number>>,
  ranges: Record<NoInfer<Name>, Range>,
  defaults: Record<Name, number>,
): Record<Name, number> {
  const numbers = { ...defaults };
  for (const name of Object.keys(defaults) as Name[]) {
    const [least, most] = ranges[name];
    if (given[name] !== undefined) numbers[name] = checkNumber(name, given[name], least, most);
  }
  return numbers;
}
